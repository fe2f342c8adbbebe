# shellcheck shell=bash
# Made-up machines under ./root, laid out as the kernel lays out sysfs.
# A path here is a folder under root, such as sys/devices/pci0000:00.

serial=0

# put FOLDER NAME=VALUE...
put() {
	local folder=root/$1 pair
	[ -d "$folder" ] || mkdir -p "$folder"
	for pair in "${@:2}"; do
		printf '%s\n' "${pair#*=}" >"$folder/${pair%%=*}"
	done
}

# link PATH TARGET
link() {
	[ -d "root/${1%/*}" ] || mkdir -p "root/${1%/*}"
	ln -sfnr "root/$2" "root/$1"
}

host_basics() {
	put proc/sys/kernel osrelease=6.1.0-18-amd64
	put proc $'cpuinfo=processor\t: 0\nmodel name\t: Made-up   CPU\nprocessor\t: 1\nmodel name\t: Made-up   CPU'
	put sys/devices/system/cpu/cpu0/cpufreq scaling_governor=performance
}

# pci BUS CLASS DRIVER: sets $card.
pci() {
	card=sys/devices/pci0000:00/0000:00:0$1.0/0000:0$1:00.0
	put "$card" "class=$2" vendor=0x1000 device=0x00ac subsystem_vendor=0x1000 subsystem_device=0x3000 numa_node=1 \
		local_cpulist=8-15 'current_link_speed=8.0 GT/s PCIe' current_link_width=4 'max_link_speed=8.0 GT/s PCIe' max_link_width=8
	link "$card/driver" "sys/bus/pci/drivers/$3"
}

# hba NUMBER: sets $host and $node.
hba() {
	pci "$1" 0x010700 mpt3sas
	host=$1 node=$card/host$1
	put "$node/scsi_host/host$1" 'board_name=HBA 9400-8i' version_fw=16.00.00.00 can_queue=6656
}

# port PARENT WIDTH: sets $port.
port() {
	local phy i
	serial=$((serial + 1))
	# With SHUFFLE set, ports get their numbers in a seeded order.
	port=$1/port-$host:${SHUFFLE:+$((RANDOM % 50))00}$serial
	for ((i = 0; i < $2; i++)); do
		phy=phy-$host:$serial:$i
		put "$1/$phy/sas_phy/$phy" 'negotiated_linkrate=12.0 Gbit' invalid_dword_count=0
		link "$port/$phy" "$1/$phy"
	done
}

# expander PARENT: sets $node.
expander() {
	port "$1" 4
	node=$port/expander-$host:$serial
	put "$node/sas_expander/${node##*/}" vendor_id=ACME 'product_id=X36   ' product_rev=0100
}

# end_device PARENT ENCLOSURE BAY: sets $scsi. The enclosure is a digit; 0 is firmware that does not know.
end_device() {
	port "$1" 1
	local device=$port/end_device-$host:$serial id=0x500000000000000$2
	[ "$2" != 0 ] || id=0x0000000000000000
	put "$device/sas_device/${device##*/}" "enclosure_identifier=$id" "bay_identifier=$3" target_port_protocols=ssp
	scsi=$device/target$host:0:$serial/$host:0:$serial:0
}

# block SCSI NAME WWN
block() {
	put "$1" 'model=SSD 1     ' rev=A1 "wwid=naa.$3" state=running
	put "$1/block/$2" size=3750748848 "dev=8:$serial"
	put "$1/block/$2/queue" 'scheduler=[none] mq-deadline' 'write_cache=write back' discard_max_bytes=4096
	link "$1/block/$2/device" "$1"
	link "sys/block/$2" "$1/block/$2"
	link "dev/disk/by-id/wwn-0x$3" "dev/$2"
}

# disks PARENT ENCLOSURE PREFIX LETTER...: the disks PREFIXa and so on, in falling bays.
disks() {
	local letter bay=9
	for letter in "${@:4}"; do
		end_device "$1" "$2" $((bay--))
		block "$scsi" "$3$letter" "50$2$letter"
	done
}

# ses PARENT ENCLOSURE: an SES device with 24 bays, and no scsi_generic folder.
ses() {
	local slot
	end_device "$1" "$2" 0
	put "$scsi" vendor=ACME model=JBOD24 rev=0210
	put "$scsi/enclosure/${scsi##*/}" "id=0x500000000000000$2"
	mkdir -p "root/$scsi/enclosure/${scsi##*/}/Slot "{01..24}
	for slot in "root/$scsi/enclosure/${scsi##*/}/Slot "*; do
		echo 'array device' >"$slot/type"
	done
}

daisy_chain() {
	local enclosure prefix=(- sd sda sdb)
	host_basics
	hba 1
	for enclosure in 1 2 3; do
		expander "$node"
		ses "$node" $enclosure
		disks "$node" $enclosure "${prefix[enclosure]}" a b c d
	done
}

# volume FOLDER [SECTORS]: a whole disk, named after its folder.
volume() {
	serial=$((serial + 1))
	put "$1" "size=${2:-3750748848}" "dev=251:$serial"
	link "sys/block/${1##*/}" "$1"
}

# sas_disk NAME MODEL SECTORS [QUEUE_FILE=VALUE...]: cabled to $node; an SSD unless it says otherwise.
sas_disk() {
	end_device "$node" 1 $serial
	block "$scsi" "$1" "60$serial"
	put "$scsi" "model=$2"
	put "$scsi/block/$1" "size=$3"
	put "$scsi/block/$1/queue" rotational=0 logical_block_size=512 zoned=none "${@:4}"
}

# luns TARGET ADDRESS NAME...: spinning disks at ADDRESS:0, ADDRESS:1 and so on.
luns() {
	local name lun=0
	for name in "${@:3}"; do
		scsi=$1/$2:$((lun++))
		serial=$((serial + 1))
		block "$scsi" "$name" "6${name#sd}"
		put "$scsi/block/$name/queue" rotational=1
	done
}

# sas_luns NAME...: the same, behind one end device that is cabled to $node.
sas_luns() {
	end_device "$node" 1 $serial
	local address=${scsi##*/}
	luns "${scsi%/*}" "${address%:*}" "$@"
}

# fabric NUMBER TRANSPORT NQN: an NVMe controller; sets $controller.
fabric() {
	controller=sys/devices/virtual/nvme-fabrics/ctl/nvme$1
	put "$controller" "transport=$2" "subsysnqn=$3" serial=SAME
}

# subsystem NUMBER CONTROLLER...: for native multipath; sets $subsystem.
subsystem() {
	local path
	subsystem=sys/devices/virtual/nvme-subsystem/nvme-subsys$1
	put "$subsystem" "subsysnqn=nqn.subsystem$1"
	for path in "${@:2}"; do
		link "$subsystem/${path##*/}" "$path"
	done
}
