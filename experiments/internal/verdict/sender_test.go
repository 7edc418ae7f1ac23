package verdict

import (
	"testing"

	"pgmsim/pgm"
	"pgmsim/sim"
)

func TestWhatHoldsTheSenderBack(t *testing.T) {
	limited := func(change func(*run)) func(*run) {
		return func(r *run) { r.LimitBps, r.SentBps = 9e5, 9e5; change(r) }
	}
	scheme := func(control pgm.Control, limitBps float64) func(*run) {
		return func(r *run) {
			r.Traffic.Control, r.Traffic.WindowPackets = control, 32
			r.SentBps, r.LimitBps, r.BacklogGrowth = 4e5, limitBps, ms
		}
	}
	const held = "rate_limit [] HELD_BACK"
	checkExamples(t, map[string]example{
		"pacing":      {limited(func(r *run) { r.LongestWait, r.BacklogGrowth = 5*sim.Second-1, ms-1 }), "", ""},
		"a long wait": {limited(func(r *run) { r.LongestWait = 5 * sim.Second }), held, ""},
		"a growing backlog": {
			limited(func(r *run) { r.BacklogGrowth = ms }),
			held,
			"900 kbit/s through, and the traffic needs 1 Mbit/s on average, with its headers.",
		},
		"of two bursts": {limited(func(r *run) { r.BacklogGrowth, r.Traffic.BurstMessages = ms, 500 }), "", ""},
		"unsent": {
			limited(func(r *run) { r.loses(pgm.Unsent, 3); r.loses(pgm.Unsent, 4) }),
			"rate_limit [] 7",
			"",
		},
		"with parity": {
			limited(func(r *run) { r.BacklogGrowth, r.Settings.FECGroup, r.Settings.FECProactive = ms, 2, 1 }),
			held, "1.35 Mbit/s through, and the traffic needs 1.5 Mbit/s on average, with its headers and parity.",
		},
		"with repairs": {
			limited(func(r *run) {
				r.BacklogGrowth, r.Settings.RepairsInLimit, r.SenderRepairs, r.SenderParity = ms, true, 300, 100
			}),
			held, "needs 1.4 Mbit/s on average, with its headers and repairs.",
		},
		"no limit":  {func(r *run) { r.loses(pgm.Unsent, 1) }, "short_drain [] 1", "before the last messages"},
		"no scheme": {scheme(pgm.CBR, 9e5), held, ""},
		"a fixed window": {
			scheme(pgm.RMTP2, 0),
			"small_ack_window [] HELD_BACK",
			"32 packets, which waits for the slowest receiver, let 400 kbit/s through of 1 Mbit/s",
		},
		"a growing one": {
			scheme(pgm.PGMCC, 5.1e5),
			"congestion_window [] HELD_BACK",
			"pgmcc, as it is meant to, let 400",
		},
		"at its limit":       {scheme(pgm.PGMCC, 4.9e5), held, ""},
		"the other, as well": {scheme(pgm.RMTP2, 4.9e5), held, ""},
		"a receiver cut off": {
			func(r *run) {
				scheme(pgm.RMTP2, 0)(r)
				r.Tree = treeWith("0.375", "1")
				r.loses(pgm.Unnoticed, 1)
				r.loses(pgm.Unsent, 9)
			},
			"dead_link [2] 9; dead_link [2] 1", "loses every packet; then rmtp2's window",
		},
	})
}

func TestWhatIsBehindAWindowOrALimit(t *testing.T) {
	outage := func(control pgm.Control, length sim.Time, originals int64) func(*run) {
		return func(r *run) {
			r.Traffic.Control = control
			r.LongestWait = 6 * sim.Second
			if control == pgm.CBR {
				r.LimitBps = 1e6
			}
			r.LinkSettings = []pgm.LinkSetting{{Node: nodeB, Outages: []pgm.Outage{{Until: length}}}}
			r.CutLinks = []pgm.CutLink{{Node: nodeB, Originals: originals}}
		}
	}
	slowLink := func(sentBps float64, drops int64) func(*run) {
		return func(r *run) {
			narrowA(r, "0.5")
			r.Traffic.Control = pgm.PGMCC
			r.SentBps, r.BacklogGrowth = sentBps, ms
			r.FullQueues = []pgm.FullQueue{{Node: nodeA, Drops: drops}}
		}
	}
	checkExamples(t, map[string]example{
		"an outage of half the wait": {
			outage(pgm.MTCP, 3*sim.Second, 1), "long_outage [3] HELD_BACK",
			"on; then mtcp, as it is meant to, held the sender back for a time.",
		},
		"a shorter one":        {outage(pgm.MTCP, 2999*ms, 100), "congestion_window [] HELD_BACK", ""},
		"one that took much":   {outage(pgm.CBR, ms, 100), "long_outage [3] HELD_BACK", "; then the rate limit"},
		"one that took little": {outage(pgm.CBR, 3*sim.Second, 99), "rate_limit [] HELD_BACK", ""},
		"a link at its rate":   {slowLink(4.1e5, 0), "slow_link [2] HELD_BACK", "the data needs 1 Mbit/s"},
		"one that drops":       {slowLink(1e5, 1), "slow_link [2] HELD_BACK", ""},
		"one never filled":     {slowLink(3.9e5, 0), "congestion_window [] HELD_BACK", ""},
	})
}
