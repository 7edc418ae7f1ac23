package verdict

import (
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func TestWindowsAndStores(t *testing.T) {
	checkExamples(t, map[string]example{
		"the window": {
			func(r *run) { r.loses(pgm.LeftWindow, 1) }, "small_window [2] 1",
			`the sender's window of 50 packets lasts 500 ms at the mean rate, and had moved on before a repair ` +
				`reached "a", whose round trip is 50 ms and whose wait for a repair is 100 ms.`,
		},
		"two messages to a packet": {
			func(r *run) { r.Sent, r.Unsent = 400, 200; r.loses(pgm.LeftWindow, 1) },
			"small_window [2] 1",
			"lasts 1 s ",
		},
		"a wait in round trips": {
			func(r *run) { r.Settings.DataWait.RoundTrips = 2; r.loses(pgm.LeftReceiveWindow, 1) },
			"small_receive_window [2] 1", "repair is 200 ms",
		},
		"parity": {
			func(r *run) { r.Settings.FECOnDemand, r.Settings.FECGroup = true, 8; r.loses(pgm.LeftReceiveWindow, 1) },
			"small_receive_window [2] 1", "; its first NAK waits for the end of a group of 8 packets",
		},
		"a store": {
			func(r *run) { r.Servers = []int{0, nodeR}; r.loses(pgm.LeftStore, 1) }, "small_store [1] 1",
			`the store at "r" of 20 packets lasts 200 ms`,
		},
		"a repairer among routers": {
			func(r *run) { r.Routers, r.Repairers = []int{nodeR}, []int{nodeR}; r.loses(pgm.LeftStore, 1) },
			"small_store [1] 1", "round trip is 10 ms",
		},
		"past a failed server": {
			func(r *run) {
				r.Repairers = []int{nodeR}
				r.Failures = []pgm.Failure{{Node: nodeR, At: 2 * sim.Second}}
				r.loses(pgm.LeftWindow, 1)
			},
			"small_window [2] 1", "round trip is 50 ms",
		},
		"repairs fill their limit": {
			func(r *run) { r.Settings.RepairLimitBps, r.SenderRepairs = 1e5, 71; r.loses(pgm.LeftWindow, 1) },
			"repair_rate_limit [2] 1", `limited to 100 kbit/s, and those for "a"`,
		},
		"they do at the end": {
			func(r *run) { r.Settings.RepairLimitBps, r.SenderRepairs = 1e5, 71; r.loses(pgm.StillAsking, 1) },
			"repair_rate_limit [2] 1", "",
		},
		"they do not": {
			func(r *run) { r.Settings.RepairLimitBps, r.SenderRepairs = 1e5, 69; r.loses(pgm.LeftWindow, 1) },
			"small_window [2] 1", "",
		},
	})
}

func TestRetries(t *testing.T) {
	behindARouter := func(elimination sim.Time, place func(r *run)) func(r *run) {
		return func(r *run) {
			place(r)
			r.Settings.RouterElimination = elimination
			r.loses(pgm.OutOfDataRetries, 1)
		}
	}
	named := func(r *run) { r.Routers = []int{nodeR} }
	placed := func(r *run) { r.Servers, r.Settings.Routers = []int{0, nodeR}, true }
	checkExamples(t, map[string]example{
		"a wait of one round trip": {
			func(r *run) { r.Settings.NCFWait.Fixed = 50 * ms; r.loses(pgm.OutOfNCFRetries, 1) },
			"few_ncf_retries [2] 1", `"a" used up its ncf_retries of 2`,
		},
		"a shorter one": {
			func(r *run) { r.Settings.NCFWait.Fixed = 49 * ms; r.loses(pgm.OutOfNCFRetries, 1) },
			"short_ncf_wait [2] 1", "waits 49 ms for an NCF, less than its round trip of 50 ms",
		},
		"which is enough for a router": {
			func(r *run) { named(r); r.Settings.NCFWait.Fixed = 10 * ms; r.loses(pgm.OutOfNCFRetries, 1) },
			"few_ncf_retries [2] 1", "",
		},
		"no router":         {behindARouter(101*ms, func(*run) {}), "few_data_retries [2] 1", "data_retries of 3"},
		"a named router":    {behindARouter(101*ms, named), "long_elimination [2] 1", "back for 101 ms"},
		"a placed router":   {behindARouter(101*ms, placed), "long_elimination [2] 1", "data_retries of 3"},
		"short elimination": {behindARouter(100*ms, named), "few_data_retries [2] 1", ""},
		"a server gave up": {
			func(r *run) { r.Servers = []int{0, nodeR}; r.loses(pgm.OutOfDataRetries, 1).Asker = nodeR },
			"few_data_retries [1] 1", `"r" used up`,
		},
	})
}

func TestTheStartAndTheEnd(t *testing.T) {
	joiner := []pgm.Host{{Node: nodeA, JoinsAt: 900 * ms}}
	checkExamples(t, map[string]example{
		"no SPM":       {func(r *run) { r.loses(pgm.NoSPM, 1) }, "no_spm [2] 1", "had missed the SPMs that open"},
		"for a joiner": {func(r *run) { r.Hosts = joiner; r.loses(pgm.NoSPM, 1) }, "no_spm [2] 1", "late, at 900 ms"},
		"no history": {
			func(r *run) { r.Hosts = joiner; r.loses(pgm.AtJoin, 1) }, "late_join [2] 1", "only 0 packets before",
		},
		"a hidden gap": {func(r *run) { r.loses(pgm.SkippedByRepair, 1) }, "skipped_by_repair [2] 1", "hid a gap"},
		"the tail": {
			func(r *run) { r.loses(pgm.Unnoticed, 1).Until = 1061 * ms },
			"tail_unnoticed [2] 1",
			"only a later",
		},
		"on its way": {
			func(r *run) { r.loses(pgm.Unnoticed, 1).Until = 1060 * ms },
			"short_drain [2] 1",
			"ended 1 s after",
		},
		"no heartbeat": {
			func(r *run) { r.Settings.SPMsRevealLoss = true; r.loses(pgm.Unnoticed, 1) },
			"few_heartbeats [2] 1", "no SPM reached",
		},
		"still asking": {func(r *run) { r.loses(pgm.StillAsking, 1) }, "short_drain [2] 1", `while "a" still waited`},
		"a leaver": {
			func(r *run) {
				r.Hosts = []pgm.Host{{Node: nodeA, LeavesAt: 2 * sim.Second}}
				r.loses(pgm.StillAsking, 1)
			},
			"short_drain [2] 1", "left at 2 s, still without what was sent from 1 s on",
		},
		"cut short": {func(r *run) { r.CutShortAt = 1 }, "memory_limit [] CUT_SHORT", "limit on memory"},
		"which comes first, and takes the unsent": {
			func(r *run) {
				r.CutShortAt = 1
				r.loses(pgm.LeftWindow, 9)
				r.loses(pgm.StillAsking, 1)
				r.loses(pgm.Unsent, 2)
			},
			"memory_limit [] 3; small_window [2] 9", "limit on memory",
		},
	})
}
