package verdict

import (
	"math"
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

// narrowA leaves the link to a so many Mbit/s. It gets 0.8 of the 1 Mbit/s that is sent.
func narrowA(r *run, mbps string) { r.Tree = treeWith("bw_mbps=10]", "bw_mbps="+mbps+"]") }

func TestSlowLinks(t *testing.T) {
	behindOne := func(cause pgm.Cause, packets int64) func(*run) {
		return func(r *run) { narrowA(r, "0.79"); r.loses(cause, packets) }
	}
	checkExamples(t, map[string]example{
		"just wide enough": {func(r *run) { narrowA(r, "0.8") }, "", ""},
		"too slow": {
			func(r *run) { narrowA(r, "0.79") }, "slow_link [2] QUEUE_GROWING",
			`the link from "r" to "a" carries 790 kbit/s, and the data needs 1 Mbit/s with its headers.`,
		},
		"with parity": {
			func(r *run) { narrowA(r, "0.9"); r.Settings.FECGroup, r.Settings.FECProactive = 4, 1 },
			"slow_link [2] QUEUE_GROWING", "needs 1.25 Mbit/s",
		},
		"behind a slower one": {
			func(r *run) { r.Tree = treeWith("=100", "=0.5", "=10]", "=0.4]", "=50", "=0.3") },
			"slow_link [3 1] QUEUE_GROWING", "300 kbit/s",
		},
		"for two bursts":      {func(r *run) { narrowA(r, "0.1"); r.Traffic.BurstMessages = 500 }, "", ""},
		"a loss behind it":    {behindOne(pgm.LeftWindow, 1), "slow_link [2] 1", "; then the sender's window"},
		"a tail in its queue": {behindOne(pgm.Unnoticed, 2), "slow_link [2] 2", ""},
		"a last packet": {
			behindOne(pgm.Unnoticed, 1),
			"tail_unnoticed [2] 1; slow_link [2] QUEUE_GROWING",
			"",
		},
		"a gap that a repair hid": {
			behindOne(pgm.SkippedByRepair, 2),
			"skipped_by_repair [2] 2; slow_link [2] QUEUE_GROWING",
			"",
		},
		"its repairs use up the limit": {
			func(r *run) { narrowA(r, "0.79"); r.SentBps, r.LimitBps, r.BacklogGrowth = 5e5, 1e6, ms },
			"slow_link [2] HELD_BACK", "needs 1 Mbit/s with its headers; then the rate limit",
		},
		"the limit is lower still": {
			func(r *run) { narrowA(r, "0.79"); r.SentBps, r.LimitBps, r.BacklogGrowth = 5e5, 5e5, ms },
			"rate_limit [] HELD_BACK", "",
		},
	})
}

func TestFullQueues(t *testing.T) {
	drops := func(q pgm.FullQueue, then ...func(*run)) func(*run) {
		return func(r *run) {
			q.Node, q.Drops = nodeA, 200
			r.FullQueues = []pgm.FullQueue{{Node: nodeR, Drops: 1}, q}
			for _, change := range then {
				change(r)
			}
		}
	}
	bursts := func(r *run) { r.Traffic.BurstMessages = 2 }
	loses := func(r *run) { r.meets(pgm.ByFullQueue, nodeA) }
	limited := func(bps float64) func(*run) { return func(r *run) { r.LimitBps = bps } }
	burst := pgm.FullQueue{ArrivalBps: 4e7}
	const half = 5 * sim.Second
	checkExamples(t, map[string]example{
		"now and then": {drops(pgm.FullQueue{LongestBusy: half - 1, Originals: 99}), "", ""},
		"for long": {
			drops(pgm.FullQueue{LongestBusy: half, Originals: 100}, bursts), "repairs_overflow [2] QUEUE_GROWING",
			"too little for the data at 1 Mbit/s and its repairs together, so 200 packets found its queue full.",
		},
		"upwards": {
			drops(pgm.FullQueue{LongestBusy: half, Up: true}),
			"naks_overflow [2] QUEUE_GROWING",
			"upwards",
		},
		"much of all": {
			drops(pgm.FullQueue{Originals: 100, ArrivalBps: math.Inf(1)}, bursts),
			"full_queue [2] QUEUE_GROWING",
			"in one instant",
		},
		"at two links": {
			drops(pgm.FullQueue{Originals: 101}, bursts, func(r *run) { r.FullQueues[0].Originals = 100 }),
			"full_queue [2 1] QUEUE_GROWING", "",
		},
		"under a scheme": {
			drops(pgm.FullQueue{Originals: 100}, func(r *run) { r.Traffic.Control = pgm.PGMCC }),
			"",
			"",
		},
		"an even stream": {drops(burst, loses), "repairs_overflow [2] 5", ""},
		"bursts": {
			drops(burst, loses, bursts, limited(3.9e7)),
			"full_queue [2] 5",
			"bursts arrive at 40 Mbit/s, so",
		},
		"out of a bucket": {
			drops(burst, loses, bursts, limited(3.8e7)),
			"full_queue [2] 5",
			"(the rate limit of 38 Mbit/s",
		},
		"random arrivals": {
			drops(burst, loses, func(r *run) { r.Traffic.Poisson = true }),
			"full_queue [2] 5",
			"40 Mbit/s, so",
		},
		"parity": {
			drops(burst, loses, func(r *run) { r.Settings.FECGroup, r.Settings.FECProactive = 4, 1 }),
			"full_queue [2] 5",
			"",
		},
		"on a link too slow": {drops(burst, loses, bursts, func(r *run) { narrowA(r, "0.5") }), "slow_link [2] 5", ""},
	})
}

func TestLinksThatWereGivenTooMuch(t *testing.T) {
	given := func(up bool, then func(*run)) func(*run) {
		return func(r *run) {
			r.Overloads = []pgm.Overload{{Node: nodeB, Up: up, LoadBps: 6e7}, {Node: nodeA, Up: up, LoadBps: 12e6}}
			then(r)
		}
	}
	nothing := func(*run) {}
	checkExamples(t, map[string]example{
		"down": {
			given(false, nothing), "repairs_fill_link [2 3] QUEUE_GROWING",
			"carries 10 Mbit/s, too little for the data at 1 Mbit/s and its repairs together, which came to 12 Mbit/s.",
		},
		"up": {given(true, nothing), "naks_overflow [2 3] QUEUE_GROWING", "NAKs and ACKs, which came to 12 Mbit/s."},
		"with drops": {
			given(false, func(r *run) { r.FullQueues = []pgm.FullQueue{{Node: nodeA, Drops: 1}} }),
			"repairs_overflow [2] QUEUE_GROWING; repairs_fill_link [3] QUEUE_GROWING", "",
		},
		"by the data alone": {
			given(false, func(r *run) { narrowA(r, "0.5") }),
			"slow_link [2] QUEUE_GROWING; repairs_fill_link [3] QUEUE_GROWING", "with its headers.",
		},
		"under a scheme": {given(false, func(r *run) { r.Traffic.Control = pgm.MTCP }), "", ""},
	})
}
