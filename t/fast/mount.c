/* The fast rig as a FUSE folder. */
#include "t/fast/mount.h"

#define FUSE_USE_VERSION 34

#include <errno.h>
#include <fcntl.h>
#include <fuse3/fuse_lowlevel.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

#include "base/os/clock.h"
#include "base/random.h"
#include "t/fast/queues.h"

#define FIRST_DRIVE_INODE 2
#define DRIVE_BYTES (1L << 30)
#define LARGEST_REQUEST (1U << 20)
#define FOREVER_S 1e6

struct server {
	struct fast_queues *queues;
	char *data;
};

static void name_drive(unsigned drive, char name[16])
{
	snprintf(name, 16, "%c%u-%02u", 'a' + drive / FAST_BAYS / FAST_POSITIONS,
		 drive / FAST_BAYS % FAST_POSITIONS, drive % FAST_BAYS + 1);
}

static struct stat status_of(fuse_ino_t inode)
{
	if (inode < FIRST_DRIVE_INODE)
		return (struct stat){ .st_ino = inode, .st_mode = S_IFDIR | 0755, .st_nlink = 2 };
	return (struct stat){ .st_ino = inode,
			      .st_mode = S_IFREG | 0666,
			      .st_nlink = 1,
			      .st_size = DRIVE_BYTES,
			      .st_blocks = DRIVE_BYTES / 512 };
}

/* The kernel would otherwise keep only 12 requests in flight. */
static void start(void *server, struct fuse_conn_info *connection)
{
	(void)server;
	connection->max_background = connection->congestion_threshold = UINT16_MAX;
}

static void look_up(fuse_req_t request, fuse_ino_t parent, const char *wanted)
{
	char name[16];

	(void)parent;
	for (unsigned drive = 0; drive < FAST_DRIVES; drive++) {
		name_drive(drive, name);
		if (!strcmp(name, wanted)) {
			fuse_reply_entry(request,
					 &(struct fuse_entry_param){
						 .ino = drive + FIRST_DRIVE_INODE,
						 .attr = status_of(drive + FIRST_DRIVE_INODE),
						 .attr_timeout = FOREVER_S,
						 .entry_timeout = FOREVER_S });
			return;
		}
	}
	fuse_reply_err(request, ENOENT);
}

static void get_status(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *file)
{
	const struct stat status = status_of(inode);

	(void)file;
	fuse_reply_attr(request, &status, FOREVER_S);
}

static void list(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
		 struct fuse_file_info *file)
{
	char entries[4096];
	size_t used = 0;

	(void)inode;
	(void)file;
	size = MIN_OF(size, sizeof(entries));
	for (unsigned drive = (unsigned)offset; drive < FAST_DRIVES; drive++) {
		const struct stat status = status_of(drive + FIRST_DRIVE_INODE);
		char name[16];

		name_drive(drive, name);

		const size_t length = fuse_add_direntry(request, entries + used, size - used, name,
							&status, drive + 1);

		if (length > size - used)
			break;
		used += length;
	}
	fuse_reply_buf(request, entries, used);
}

static void enqueue(fuse_req_t request, fuse_ino_t inode, size_t size, bool writes)
{
	const struct server *server = fuse_req_userdata(request);

	fast_queues_add(server->queues,
			(struct fast_request){ .drive = (unsigned)(inode - FIRST_DRIVE_INODE),
					       .bytes = (unsigned)MIN_OF(size, LARGEST_REQUEST),
					       .writes = writes,
					       .tag = request,
					       .began_s = clock_steady_s() });
}

static void read_drive(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
		       struct fuse_file_info *file)
{
	(void)offset;
	(void)file;
	enqueue(request, inode, size, false);
}

static void write_drive(fuse_req_t request, fuse_ino_t inode, const char *data, size_t size,
			off_t offset, struct fuse_file_info *file)
{
	(void)data;
	(void)offset;
	(void)file;
	enqueue(request, inode, size, true);
}

/* Returns the longest that a request was kept past its time, in seconds. */
static double serve(struct fuse_session *session, const struct server *server)
{
	struct pollfd device = { .fd = fuse_session_fd(session), .events = POLLIN };
	struct fuse_buf buffer = { 0 };
	struct fast_request ended;
	double late_s = 0;

	fcntl(device.fd, F_SETFL, O_NONBLOCK);
	while (!fuse_session_exited(session)) {
		while (fast_queues_take(server->queues, clock_steady_s(), &ended)) {
			late_s = fmax(late_s, clock_steady_s() - ended.at_s);
			if (ended.writes)
				fuse_reply_write(ended.tag, ended.bytes);
			else
				fuse_reply_buf(ended.tag, server->data, ended.bytes);
		}

		const double wait_s =
			fmin(fmax(fast_queues_next_s(server->queues) - clock_steady_s(), 0), 0.5);

		if (ppoll(&device, 1, &(struct timespec){ .tv_nsec = (long)(wait_s * 1e9) }, NULL) >
			    0 &&
		    fuse_session_receive_buf(session, &buffer) > 0)
			fuse_session_process_buf(session, &buffer);
	}
	free(buffer.mem);
	return late_s;
}

bool fast_mount(const struct fast_rules *rules, const char *directory)
{
	static const struct fuse_lowlevel_ops operations = { .init = start,
							     .lookup = look_up,
							     .getattr = get_status,
							     .readdir = list,
							     .read = read_drive,
							     .write = write_drive };
	struct pool pool = { 0 };
	struct random random = { rules->seed };
	struct server server = { fast_queues_start(&pool, rules, rules->seed),
				 pool_alloc(&pool, LARGEST_REQUEST, 1) };
	struct fuse_args arguments = { 1, (char *[]){ pool_strdup(&pool, "fastrig"), NULL }, 0 };
	struct fuse_session *session =
		fuse_session_new(&arguments, &operations, sizeof(operations), &server);
	const bool ok = session && fuse_set_signal_handlers(session) == 0 &&
			fuse_session_mount(session, directory) == 0;

	for (size_t i = 0; i < LARGEST_REQUEST; i++)
		server.data[i] = (char)random_next(&random);
	prctl(PR_SET_TIMERSLACK, 1000);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	if (ok) {
		printf("{\"longest_s\": %.4f}\n", serve(session, &server));
		fuse_session_unmount(session);
	}
	if (session)
		fuse_session_destroy(session);
	fuse_opt_free_args(&arguments);
	pool_free(&pool);
	return ok;
}
