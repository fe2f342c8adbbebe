Name:           rigfit
Version:        0.1.0
Release:        1%{?dist}
Summary:        Profile a small storage rig, and predict a large one
# The source is MIT. The program links GSL.
License:        MIT and GPLv3+
Source0:        %{name}-%{version}.tar.gz

BuildRequires:  gcc make gsl-devel jansson-devel hwloc-devel libarchive-devel zlib-devel
BuildRequires:  libblkid-devel libmount-devel libsmartcols-devel libzstd-devel
Requires:       fio
Recommends:     gnuplot mdadm

%description
rigfit drives fio over rising numbers of RAID arrays and enclosures, fits a
model to the results, and predicts how hundreds of SSDs will perform on each
way of cabling them.

%prep
%setup -q

%build
make PACKAGES=no CFLAGS="%{optflags}" LDFLAGS="%{?build_ldflags}"

%install
make install PACKAGES=no DESTDIR=%{buildroot} PREFIX=%{_prefix}
# There are man pages only where lowdown is.
(cd %{buildroot} && find . -path '*/share/man/*' -type f | sed 's/^.//; s/$/*/') >pages
echo '%{_bindir}/rigfit' >>pages

%check
./rigfit explore -p paper --ssds 240 --slots 3 >/dev/null

%files -f pages
%license LICENSE NOTICE
%{_datadir}/rigfit
%{_datadir}/bash-completion/completions/rigfit
%doc %{_datadir}/doc/rigfit

%changelog
* Tue Dec 22 2026 The rigfit authors - 0.1.0-1
- First release.
