/* Reads the lines of socket-options.txt, and sets each on a real sender and a real receiver. It binds both, and
   passes a message from one to the other. All of that stays in a network namespace of its own.

   Usage: bind zeromq|openpgm < socket-options.txt */
#define _GNU_SOURCE
#include <net/if.h>
#include <netinet/in.h>
#include <pgm/pgm.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <zmq.h>

#define NETWORK "127.0.0.1;239.192.0.1"
#define NO_NAMESPACE 77
enum { PORT = 7500, MOST_OPTIONS = 64, MOST_VALUES = 64, TRIES = 300, PAUSE_US = 10000 };

struct option {
    char name[64];
    char value[512];
};
static struct option options[MOST_OPTIONS];
static int option_count;

static void fail(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    _exit(1);
}

static void read_options(void) {
    char line[1024];
    while (option_count < MOST_OPTIONS && fgets(line, sizeof line, stdin)) {
        struct option *o = &options[option_count];
        if (line[0] == '#') continue;
        if (sscanf(line, "%63s = %511[^#\n]", o->name, o->value) != 2) fail(line, "is no option");
        option_count++;
    }
}

static void enter_namespace(void) {
    if (unshare(CLONE_NEWNET) && unshare(CLONE_NEWUSER | CLONE_NEWNET)) {
        perror("unshare");
        _exit(NO_NAMESPACE);
    }
    struct ifreq loopback = {.ifr_name = "lo", .ifr_flags = IFF_UP | IFF_LOOPBACK | IFF_MULTICAST};
    if (ioctl(socket(AF_INET, SOCK_DGRAM, 0), SIOCSIFFLAGS, &loopback)) fail("lo", "does not come up");
}

#define NAMED(option) {#option, option}
static int number_of(const char *name) {
    static const struct { const char *name; int number; } known[] = {
        NAMED(ZMQ_RATE), NAMED(ZMQ_RECOVERY_IVL), NAMED(ZMQ_MULTICAST_MAXTPDU), NAMED(ZMQ_MULTICAST_HOPS),
        NAMED(ZMQ_SNDHWM), NAMED(ZMQ_RCVHWM), NAMED(PGM_MTU), NAMED(PGM_MULTICAST_HOPS), NAMED(PGM_TXW_SQNS),
        NAMED(PGM_RXW_SQNS), NAMED(PGM_TXW_MAX_RTE), NAMED(PGM_ODATA_MAX_RTE), NAMED(PGM_RDATA_MAX_RTE),
        NAMED(PGM_AMBIENT_SPM), NAMED(PGM_HEARTBEAT_SPM), NAMED(PGM_PEER_EXPIRY), NAMED(PGM_SPMR_EXPIRY),
        NAMED(PGM_NAK_BO_IVL), NAMED(PGM_NAK_RPT_IVL), NAMED(PGM_NAK_RDATA_IVL), NAMED(PGM_NAK_NCF_RETRIES),
        NAMED(PGM_NAK_DATA_RETRIES), NAMED(PGM_USE_FEC),
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (!strcmp(known[i].name, name)) return known[i].number;
    fail(name, "is unknown");
    return 0;
}

/* Returns the size of the list, in bytes. */
static size_t read_ints(const struct option *o, int *values) {
    size_t count = 0;
    char *rest = (char *)o->value;
    do {
        long long value = strtoll(rest, &rest, 10);
        if (value != (int)value) fail(o->name, "does not fit in an int");
        values[count++] = value;
    } while (*rest++ == ',' && count < MOST_VALUES);
    return count * sizeof(int);
}

static void *open_zeromq(void *context, int type) {
    void *socket = zmq_socket(context, type);
    for (struct option *o = options; o < options + option_count; o++) {
        int values[MOST_VALUES];
        size_t size = read_ints(o, values);
        if (zmq_setsockopt(socket, number_of(o->name), values, size)) fail(o->name, "is refused");
    }
    if (type == ZMQ_SUB) zmq_setsockopt(socket, ZMQ_SUBSCRIBE, "", 0);
    if (zmq_connect(socket, "epgm://" NETWORK ":7500")) fail("zmq_connect", zmq_strerror(zmq_errno()));
    return socket;
}

/* libzmq binds in another thread, so only a message that arrives shows that it has. */
static int passes_over_zeromq(void) {
    void *context = zmq_ctx_new();
    void *subscriber = open_zeromq(context, ZMQ_SUB);
    void *publisher = open_zeromq(context, ZMQ_PUB);
    for (int try = 0; try < TRIES; try++) {
        char byte = 'x';
        zmq_send(publisher, &byte, 1, ZMQ_DONTWAIT);
        usleep(PAUSE_US);
        if (zmq_recv(subscriber, &byte, 1, ZMQ_DONTWAIT) == 1) return 1;
    }
    return 0;
}

static void set(pgm_sock_t *socket, const char *name, int option, const void *value, size_t size) {
    if (!pgm_setsockopt(socket, IPPROTO_PGM, option, value, size)) fail(name, "is refused");
}
#define SET_OWN(socket, option, value) set(socket, #option, option, &(value), sizeof(value))

static void set_parity(pgm_sock_t *socket, const struct option *o) {
    struct pgm_fecinfo_t fec = {.ondemand_parity_enabled = strstr(o->value, "enabled=true") != NULL};
    if (sscanf(o->value, "block_size=%hhu, group_size=%hhu, proactive_packets=%hhu", &fec.block_size,
               &fec.group_size, &fec.proactive_packets) != 3)
        fail(o->name, "lacks a field");
    SET_OWN(socket, PGM_USE_FEC, fec);
}

/* Beside the written options it sets only what an application has to decide: its side, its group and its port. */
static pgm_sock_t *open_openpgm(int side) {
    const int on = 1, port = PORT;
    pgm_error_t *error = NULL;
    struct pgm_addrinfo_t *network;
    pgm_sock_t *socket;
    if (!pgm_getaddrinfo(NETWORK, NULL, &network, &error) ||
        !pgm_socket(&socket, AF_INET, SOCK_SEQPACKET, IPPROTO_UDP, &error))
        fail("pgm_socket", error->message);
    SET_OWN(socket, side, on);
    SET_OWN(socket, PGM_UDP_ENCAP_UCAST_PORT, port);
    SET_OWN(socket, PGM_UDP_ENCAP_MCAST_PORT, port);
    for (struct option *o = options; o < options + option_count; o++) {
        int values[MOST_VALUES];
        if (number_of(o->name) == PGM_USE_FEC) set_parity(socket, o);
        else set(socket, o->name, number_of(o->name), values, read_ints(o, values));
    }
    struct pgm_sockaddr_t address = {.sa_port = PORT};
    pgm_gsi_create_from_string(&address.sa_addr.gsi, side == PGM_SEND_ONLY ? "sender" : "receiver", -1);
    struct pgm_interface_req_t device = {.ir_interface = network->ai_recv_addrs[0].gsr_interface};
    if (!pgm_bind3(socket, &address, sizeof address, &device, sizeof device, &device, sizeof device, &error))
        fail("pgm_bind3", error->message);
    SET_OWN(socket, PGM_JOIN_GROUP, network->ai_recv_addrs[0]);
    SET_OWN(socket, PGM_SEND_GROUP, network->ai_send_addrs[0]);
    SET_OWN(socket, PGM_NOBLOCK, on);
    if (!pgm_connect(socket, &error)) fail("pgm_connect", error->message);
    return socket;
}

/* It sends one packet only, as the library's proactive parity crashes at the end of a group. */
static int passes_over_openpgm(void) {
    pgm_error_t *error = NULL;
    if (!pgm_init(&error)) fail("pgm_init", error->message);
    pgm_sock_t *receiver = open_openpgm(PGM_RECV_ONLY);
    pgm_sock_t *sender = open_openpgm(PGM_SEND_ONLY);
    int is_sent = 0;
    for (int try = 0; try < TRIES; try++) {
        char buffer[64] __attribute__((aligned(16))) = "x";
        size_t bytes;
        is_sent = is_sent || pgm_send(sender, buffer, 1, &bytes) == PGM_IO_STATUS_NORMAL;
        usleep(PAUSE_US);
        if (pgm_recv(receiver, buffer, sizeof buffer, 0, &bytes, NULL) == PGM_IO_STATUS_NORMAL) return 1;
    }
    return 0;
}

int main(int count, char **arguments) {
    if (count != 2) fail("usage", "bind zeromq|openpgm < socket-options.txt");
    enter_namespace();
    read_options();
    int passes = strcmp(arguments[1], "zeromq") ? passes_over_openpgm() : passes_over_zeromq();
    if (!passes) fail(arguments[1], "no message arrived");
    _exit(0);
}
