package tune

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const ms = sim.Millisecond

// chainOf has links of 10 ms.
func chainOf(links int) *topology.Tree {
	rows := "from,to,delay_ms,loss\n"
	for i := range links {
		rows += fmt.Sprintf("%d,%d,10,0\n", i, i+1)
	}
	return Must(Must(topology.Parse("chain.csv", []byte(rows), topology.ReadOptions{})).Tree(topology.TreeOptions{}))
}

// trialOf has a profile's own settings, a limit of 8 Mbit/s, and windows of 300 packets.
func trialOf(profile string) *experiments.Trial {
	trial := &experiments.Trial{Profile: profile, Result: &pgm.Result{WindowPackets: 300, ReceiveWindowPackets: 300}}
	trial.Scenario = pgm.Scenario{
		Tree:     chainOf(3),
		Servers:  []int{0},
		Settings: Must(pgm.Profile(profile)),
		Traffic:  pgm.Traffic{RateBps: 8000, PacketBytes: 100, Packets: 25},
	}
	trial.Scenario.Settings.RateLimitBps = 8e6
	return trial
}

func TestEachOfOpenPGMsOptionsHasItsOwnSetting(t *testing.T) {
	trial := trialOf("openpgm")
	trial.Result.ReceiveWindowPackets = 200
	trial.Scenario.Settings = pgm.Settings{
		MTUBytes: 9000, RateLimitBps: 8e6, RepairsInLimit: true, RepairLimitBps: 80_001,
		SPMInterval: 7 * sim.Second, Heartbeats: []sim.Time{2 * ms, 1500}, SPMRequestWait: 3 * ms,
		NAKBackoff: 11 * ms, NCFWait: pgm.Wait{Fixed: 13 * ms}, DataWait: pgm.Wait{Fixed: 17 * ms},
		NCFRetries: 4, DataRetries: 5, RetriesCountFirst: true, FECGroup: 8, FECProactive: 1,
	}
	same(t, "the span in seconds", setupOf(trial).spanS, 2.5)
	same(t, "the options", setupOf(trial).sockets().Options, []Option{
		{"PGM_MTU", "9000", "bytes"},
		{"PGM_MULTICAST_HOPS", "3", ""},
		{"PGM_TXW_SQNS", "300", "packets"},
		{"PGM_RXW_SQNS", "200", "packets"},
		{"PGM_TXW_MAX_RTE", "1000000", "bytes/s"},
		{"PGM_RDATA_MAX_RTE", "10001", "bytes/s"},
		{"PGM_AMBIENT_SPM", "7000000", "us"},
		{"PGM_HEARTBEAT_SPM", "2000, 2", "us"},
		{"PGM_PEER_EXPIRY", "300000000", "us"},
		{"PGM_SPMR_EXPIRY", "3000", "us"},
		{"PGM_NAK_BO_IVL", "11000", "us"},
		{"PGM_NAK_RPT_IVL", "13000", "us"},
		{"PGM_NAK_RDATA_IVL", "17000", "us"},
		{"PGM_NAK_NCF_RETRIES", "4", ""},
		{"PGM_NAK_DATA_RETRIES", "5", ""},
		{"PGM_USE_FEC", "block_size=255, group_size=8, proactive_packets=1, ondemand_parity_enabled=false", ""},
	})
}

func TestZeroMQsOwnSettingsNeedOnlyTheNoteOnHops(t *testing.T) {
	same(t, "the options", setupOf(trialOf("zeromq")).sockets(), &Sockets{Library: "zeromq", Options: []Option{
		{"ZMQ_RATE", "8000", "kbit/s"}, {"ZMQ_RECOVERY_IVL", "10000", "ms"}, {"ZMQ_MULTICAST_MAXTPDU", "1500", "bytes"},
		{"ZMQ_MULTICAST_HOPS", "3", ""},
		{"ZMQ_SNDHWM", "0", "messages, or 0 for no limit"}, {"ZMQ_RCVHWM", "0", "messages, or 0 for no limit"},
	}, Notes: []string{
		"The hops are the topology's. If that leaves out routers, as an inferred one does, keep today's value.",
	}})
	same(t, "a profile that is no library's", setupOf(trialOf("ns2")).sockets(), nil)
}

// A socketCase changes a trial, whose options then have one text and lack another.
type socketCase struct {
	change     func(*pgm.Settings, *experiments.Trial)
	has, lacks string
}

func checkSockets(t *testing.T, profile string, cases []socketCase) {
	t.Helper()
	for _, c := range cases {
		trial := trialOf(profile)
		c.change(&trial.Scenario.Settings, trial)
		got := setupOf(trial).sockets().String()
		if !strings.Contains(got, c.has) || c.lacks != "" && strings.Contains(got, c.lacks) {
			t.Errorf("want %q and no %q in\n%s", c.has, c.lacks, got)
		}
	}
}

func TestWhatOpenPGMCannotBeGivenGetsANote(t *testing.T) {
	type trial = experiments.Trial
	checkSockets(t, "openpgm", []socketCase{
		{func(s *pgm.Settings, _ *trial) { s.RepairsInLimit = false }, "PGM_ODATA_MAX_RTE = 1000000 ", "TXW_MAX"},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 0 }, "PGM_MTU = 1500 ", "MAX_RTE"},
		{func(s *pgm.Settings, _ *trial) { s.Heartbeats = nil }, "PGM_HEARTBEAT_SPM = 30000000 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.Heartbeats = []sim.Time{ms} }, "PGM_HEARTBEAT_SPM = 1000 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.FECGroup = 8 }, "", "FEC"},
		{func(s *pgm.Settings, _ *trial) { s.FECOnDemand = true }, "ondemand_parity_enabled=true", ""},
		{func(s *pgm.Settings, _ *trial) { s.NAKBackoff = 0 }, "# PGM_NAK_BO_IVL cannot be 0,", ""},
		{func(s *pgm.Settings, _ *trial) { s.NAKBackoff = 0 }, "PGM_NAK_BO_IVL = 2 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RetriesCountFirst = false }, "PGM_NAK_NCF_RETRIES = 51\n", ""},
		{func(s *pgm.Settings, _ *trial) { s.NCFRetries = 256 }, "PGM_NAK_NCF_RETRIES = 255\n", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 40e9 }, "PGM_TXW_MAX_RTE = 2147483647 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 8000 }, "PGM_TXW_MAX_RTE = 1500 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.SPMInterval = 60 * sim.Second }, "PGM_PEER_EXPIRY = 600000000 ", ""},
		{func(_ *pgm.Settings, r *trial) { r.Scenario.Traffic.MessageBytes = 30_000 }, "at most 16 fragments", ""},
		{
			func(s *pgm.Settings, _ *trial) { s.BackoffRoundTrips = 0.5 },
			"PGM_NAK_BO_IVL = 80000 ", "",
		},
		{
			func(s *pgm.Settings, _ *trial) { s.DataRetries = pgm.Unlimited },
			"# PGM_NAK_DATA_RETRIES cannot be unlimited", "",
		},
		{
			func(_ *pgm.Settings, r *trial) { r.Result.WindowPackets, r.Result.Sent = math.MaxInt32, 25 },
			"PGM_TXW_SQNS = 25 ", "",
		},
		{func(_ *pgm.Settings, r *trial) { r.Scenario.Servers = []int{0, 1} }, "# The servers of the placement", ""},
	})
}

func TestZeroMQsWindowIsATimeAtItsRate(t *testing.T) {
	type trial = experiments.Trial
	packets := pgm.Capacity{Packets: 300}
	checkSockets(t, "zeromq", []socketCase{
		// 300 packets are 450,000 bytes, and libzmq counts whole bytes in a millisecond, at least one.
		{func(s *pgm.Settings, _ *trial) { s.Window = packets }, "ZMQ_RECOVERY_IVL = 450 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.Window = packets }, "holds the 300 packets that were simulated", ""},
		{func(s *pgm.Settings, _ *trial) { s.WindowByMTU = false }, "ZMQ_RECOVERY_IVL = 450 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.Window, s.RateLimitBps = packets, 20e3 }, "IVL = 225000 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 4e3 }, "ZMQ_RATE = 12 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 4e3 }, "IVL = 450000 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 40e9 }, "ZMQ_RATE = 17179869 ", ""},
		{func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 0 }, "# No rate limit was simulated", ""},
		{func(s *pgm.Settings, _ *trial) { s.SendQueue = 5000 }, "ZMQ_SNDHWM = 5000 ", "waited"},
		{func(_ *pgm.Settings, r *trial) { r.Result.MostWaiting = 3000 }, "# 3,000 messages waited", ""},
		{
			func(s *pgm.Settings, r *trial) { s.RateLimitBps, r.Result.LimitBps = pgm.TrafficRate, 1e6 },
			"ZMQ_RATE = 1000 ", "",
		},
		{
			func(s *pgm.Settings, r *trial) {
				s.RateLimitBps, r.Result.LimitBps, s.FECGroup, s.FECProactive = pgm.TrafficRate, 1e6, 8, 2
			},
			"ZMQ_RATE = 1250 ", "",
		},
		{func(_ *pgm.Settings, r *trial) { r.Result.ReceiveWindowPackets = 9 }, "ZMQ_RECOVERY_IVL to 14 instead", ""},
		{
			func(s *pgm.Settings, _ *trial) { s.NCFWait.Fixed = 7 * ms },
			"OpenPGM's PGM_NAK_RPT_IVL. It takes a patch to make that 7000 us.", "RDATA_IVL",
		},
		{func(s *pgm.Settings, _ *trial) { s.NCFRetries = pgm.Unlimited }, "NCF_RETRIES cannot be unlimited", ""},
	})
}
