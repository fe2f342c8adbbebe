/* The fio options and engines that rigfit knows, from fio 3.19 to 3.42. */
#include "formats/recipe/options.h"

#include <fnmatch.h>
#include <string.h>

#include "base/suggest.h"
#include "base/words.h"

struct refusal {
	const char *patterns; /* shell patterns, between spaces */
	const char *reason;
};

#define ELSEWHERE "it would aim I/O at something other than the recipe's enclosures"

static const struct refusal refused_keys[] = {
	{ "filename filename_format directory opendir replay_redirect donorname nrfiles nr_files "
	  "merge_blktrace_file write_iolog write_*_log cgroup* profile name xnvme_dev_* libblkio_* "
	  "http* hostname namenode serverip uri nfs_url pool cont clustername rbdname volume brick "
	  "initiator",
	  ELSEWHERE },
	{ "exec_* program arguments include*", "it would run a command or read in other options" },
	{ "unlink* create_* allow_file_create allow_mounted_write file_append fill_device fill_fs "
	  "filesize filetype overwrite fallocate",
	  "rigfit makes, guards and removes the arrays itself" },
	{ "runtime timeout ramp_time time_based startdelay loops steadystate* ss ss_*",
	  "every point is timed by [sweep]; set runtime, ramp and steady_state there" },
	{ "thread group_reporting new_group stonewall wait_for wait_for_previous stats "
	  "per_job_logs log_*",
	  "rigfit sets it in order to measure the point" },
};

/* Engines that take their target from options of their own, or that run programs. */
static const struct refusal refused_engines[] = {
	{ "exec", "it would run a command" },
	{ "net* rdma* http nbd rbd rados gfapi* libhdfs dfs nfs libiscsi librpma* libblkio "
	  "e4defrag "
	  "file* dir* ftruncate",
	  ELSEWHERE },
};

/* Each changes how the jobs use their target, or what fio reports, and nothing else. */
static const char *const safe_keys[] = {
	[OPTION_NUMBER] =
		"iodepth iodepth_batch iodepth_batch_submit iodepth_batch_complete "
		"iodepth_batch_complete_min iodepth_batch_complete_max iodepth_low "
		"serialize_overlap "
		"size io_size io_limit offset offset_align offset_increment number_ios num_range "
		"bs_unaligned blocksize_unaligned bs_is_seq_rand randrepeat allrandrepeat randseed "
		"norandommap softrandommap sprandom spr_num_regions spr_cs random_sequence_stride "
		"openfiles unique_filename fsync fdatasync write_barrier direct atomic buffered "
		"numjobs ramp_size iomem_align mem_align do_verify verify_only verifysort "
		"verifysort_nr verify_interval verify_offset verify_pattern_interval verify_fatal "
		"verify_dump verify_async verify_backlog verify_backlog_batch experimental_verify "
		"verify_state_load verify_state_save verify_write_sequence verify_header_seed "
		"trim_percentage trim_verify_zero trim_backlog trim_backlog_batch "
		"read_iolog_chunked "
		"replay_no_stall replay_scale replay_align replay_time_scale zonesize zonecapacity "
		"zonerange zoneskip read_beyond_wp max_open_zones job_max_open_zones "
		"ignore_zone_limits recover_zbd_write_error write_zone_remainder fdp lockmem "
		"rwmixread rwmixwrite rwmixcycle nice prio prioclass priohint thinktime "
		"thinktime_spin thinkcycles thinktime_blocks thinktime_iotime rate_cycle ratecycle "
		"rate_ignore_thinktime latency_target latency_window latency_run invalidate "
		"pre_read "
		"cpumask gpu_dev_id end_fsync end_syncfs fsync_on_close exitall exitall_on_error "
		"block_error_percentiles bwavgtime iopsavgtime zero_buffers refill_buffers "
		"scramble_buffers buffer_compress_percentage buffer_compress_chunk "
		"dedupe_percentage "
		"dedupe_global dedupe_working_set_percentage clat_percentiles lat_percentiles "
		"slat_percentiles significant_figures disk_util gtod_reduce gtod_cpu disable_lat "
		"disable_clat disable_slat disable_bw disable_bw_measurement job_start_clock_id "
		"error_dump uid gid kb_base unit_base hugepage-size flow flow_id flow_watermark "
		"flow_sleep hipri hipri_percentage nowait uncached userspace_reap libaio_vectored "
		"fixedbufs registerfiles sqthread_poll sqthread_poll_cpu nonvectored force_async "
		"readfua writefua stream_id cdb_len verify_bytchk md_per_io_size pi_act apptag "
		"apptag_mask deac thp skip_bad cpuload cpuchunks exit_on_io_done xnvme_iovec",
	[OPTION_BY_DIRECTION] =
		"bs ba rate rate_min ratemin rate_iops rate_iops_min max_latency percentage_random "
		"percentage_sequential cmdprio_percentage cmdprio_class cmdprio cmdprio_hint",
	[OPTION_WORD] =
		"rw rw_sequencer ioengine io_submit_mode lockfile random_generator "
		"random_distribution file_service_type fadvise_hint clocksource mem verify "
		"verify_policy ioscheduler zonemode dataplacement data_placement plid_select "
		"fdp_pli_select thinktime_blocks_type rate_process sync write_hint "
		"cpus_allowed_policy exit_what dedupe_mode unified_rw_reporting continue_on_error "
		"cmd_type read_mode verify_mode sg_write_mode cpumode cuda_io rocm_io xnvme_be "
		"xnvme_mem xnvme_async xnvme_sync xnvme_admin",
	[OPTION_LIST] =
		"bsrange bssplit cmdprio_bssplit sync_file_range percentile_list "
		"latency_percentile "
		"spr_op zone_reset_threshold zone_reset_frequency replay_skip "
		"merge_blktrace_scalars "
		"merge_blktrace_iters plids fdp_pli cpus_allowed verify_async_cpus numa_cpu_nodes "
		"numa_mem_policy ignore_error write_mode pi_chk gpu_dev_ids",
	[OPTION_TEXT] = "description comm read_iolog buffer_pattern verify_pattern dp_scheme",
	[OPTION_IDLE] = "threads block numruns dir load prep device-names test-duration "
			"threads-per-queue read-req-num-512-blocks large-block-op-kbytes",
};

static const char safe_engines[] =
	"libaio aio io_uring io_uring_cmd posixaio sync psync vsync pvsync pvsync2 mmap "
	"splice sg null cpuio falloc mtd libzbc libcufile libhipfile xnvme";

static const struct setting aliases[] = {
	{ .key = "readwrite", .value = "rw" },
	{ .key = "blocksize", .value = "bs" },
	{ .key = "blocksize_range", .value = "bsrange" },
	{ .key = "blockalign", .value = "ba" },
	{ .key = "iomem", .value = "mem" },
	{ .key = "fileoffset", .value = "offset" },
};

const char *options_main_name(const char *key)
{
	for (size_t i = 0; i < COUNT_OF(aliases); i++)
		if (words_equal(key, aliases[i].key))
			return aliases[i].value;
	return key;
}

static const char *find_refusal(struct pool *pool, const struct refusal *table, size_t count,
				const char *word)
{
	for (size_t i = 0; i < count; i++) {
		const struct strings patterns = strings_split(pool, table[i].patterns, " ");

		EACH(pattern, patterns)
			if (fnmatch(*pattern, word, FNM_CASEFOLD) == 0)
				return table[i].reason;
	}
	return NULL;
}

static bool refuse_unknown(struct pool *pool, const char *kind, const char *name,
			   const struct strings *safe, struct error *err)
{
	const char *nearest = suggest_nearest(name, safe);

	return FAIL_INPUT(err,
			  "unknown %s \"%s\"; %s your fio has it, and it touches nothing but the "
			  "arrays, give --allow-fio %s",
			  kind, name,
			  nearest ? pool_printf(pool, "did you mean \"%s\"? If", nearest) : "if",
			  name);
}

static bool check_key(struct pool *pool, const char *key, const char *value,
		      const struct strings *allowed, enum option_form *form, struct error *err)
{
	const char *reason = find_refusal(pool, refused_keys, COUNT_OF(refused_keys), key);
	struct strings safe = { 0 };

	*form = OPTION_TEXT;
	/* Only "file" would have fio lay a device's node out anew. */
	if (words_equal(key, "filetype") && words_equal(value, "block"))
		return true;
	if (reason)
		return FAIL_INPUT(err, "\"%s\" is refused in a workload: %s", key, reason);
	if (words_equal(key, "mem") && strchr(value, ':'))
		return FAIL_INPUT(err, "\"%s\" with a file is refused: " ELSEWHERE, key);
	for (size_t i = 0; i < COUNT_OF(safe_keys); i++) {
		const struct strings names = strings_split(pool, safe_keys[i], " ");

		if (strings_contain(&names, key)) {
			*form = (enum option_form)i;
			return true;
		}
		EACH(name, names)
			*APPEND(pool, safe) = *name;
	}
	return strings_contain(allowed, key) || refuse_unknown(pool, "fio option", key, &safe, err);
}

bool options_check_key(const char *key, const char *value, const struct strings *allowed,
		       enum option_form *form, struct error *err)
{
	struct pool pool = { 0 };
	const bool ok = check_key(&pool, key, value, allowed, form, err);

	pool_free(&pool);
	return ok;
}

bool options_check_engine(struct pool *pool, const char *engine, const struct strings *allowed,
			  struct error *err)
{
	const char *name = words_start_with(engine, "external:") ? strchr(engine, ':') + 1 : engine;
	const char *reason = find_refusal(pool, refused_engines, COUNT_OF(refused_engines), name);
	const struct strings safe = strings_split(pool, safe_engines, " ");

	if (reason)
		return FAIL_INPUT(err, "ioengine \"%s\" is refused: %s", engine, reason);
	return strings_contain(&safe, engine) || strings_contain(allowed, engine) ||
	       strings_contain(allowed, name) || refuse_unknown(pool, "ioengine", name, &safe, err);
}
