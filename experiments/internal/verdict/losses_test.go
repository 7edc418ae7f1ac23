package verdict

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func TestFindingsAndTheirNodesAreByWhatWasLost(t *testing.T) {
	r := soundRun()
	r.loses(pgm.NoSPM, 4)
	r.loses(pgm.LeftWindow, 2)
	r.loses(pgm.LeftWindow, 3).Asker = nodeB
	r.loses(pgm.LeftStore, 1).Messages = 0 // its message is booked to an earlier packet
	checkExamples(t, map[string]example{
		"three records": {func(sound *run) { *sound = *r }, "small_window [3 2] 5; no_spm [2] 4", `reached "b"`},
	})
	f := Find(r.Scenario, r.Result)[0]
	want := &pb.Finding{
		Symptom:        pb.Finding_SYMPTOM_LOST,
		Code:           "small_window",
		Cause:          f.Cause,
		Node:           new("b"),
		LostDeliveries: new(uint64(5)),
	}
	if got := f.Stored(r.Tree); !proto.Equal(got, want) || f.Ending != SmallWindow {
		t.Errorf("%+v is stored as %v", f, got)
	}
}

func TestOnlyAnObstacleThatWasMetIsBlamed(t *testing.T) {
	down := func(outages ...pgm.Outage) func(*run) {
		return func(r *run) {
			r.LinkSettings = []pgm.LinkSetting{{Node: nodeB}, {Node: nodeR, Outages: outages}}
			r.meets(pgm.ByOutage, nodeR)
		}
	}
	failure := []pgm.Failure{{Node: nodeB, At: 1}, {Node: nodeR, At: 300 * ms}}
	checkExamples(t, map[string]example{
		"neither": {
			func(r *run) {
				down(pgm.Outage{Until: sim.Second})(r)
				r.Failures, r.LossRecords[0].Obstacle = failure, ""
			},
			"few_data_retries [2] 5", "",
		},
		"the outage of that time": {
			down(
				pgm.Outage{Until: 1100 * ms},
				pgm.Outage{From: 1500 * ms, Until: 1800 * ms},
				pgm.Outage{From: 3000 * ms, Until: 9000 * ms},
			),
			"long_outage [1] 5",
			`from "s" to "r" was down for 300 ms, in an outage from 1.5 s on; then "a" used up`,
		},
		"one that ends with the run": {down(pgm.Outage{Until: 11 * sim.Second}), "long_outage [1] 5", ""},
		"a longer one": {
			down(pgm.Outage{Until: 11001 * ms}),
			"lasting_outage [1] 5",
			"when the run ended.",
		},
		"a failure": {
			func(r *run) { r.Failures = failure; r.meets(pgm.ByFailure, nodeR) },
			"failed_repairer [1] 5", `"r" failed at 300 ms`,
		},
		"the first dead link": {
			func(r *run) { r.Tree = treeWith("0.2", "1", "0.375", "1"); r.loses(pgm.Unnoticed, 5) },
			"dead_link [1] 5", `to "r" loses every packet.`,
		},
		"one on another way": {
			func(r *run) { r.Tree = treeWith("0.01", "1"); r.loses(pgm.NoSPM, 5) }, "no_spm [2] 5", "",
		},
	})
}

func TestLostNAKs(t *testing.T) {
	unconfirmed := func(upLoss float64, heard int64) func(*run) {
		return func(r *run) {
			r.Links.UpLoss, r.NAKs, r.NAKsHeard = upLoss, 10, heard
			r.loses(pgm.OutOfNCFRetries, 1).Unconfirmed = true
		}
	}
	checkExamples(t, map[string]example{
		"all":              {unconfirmed(1, 0), "naks_unconfirmed [1] 1", "none of the 10 got up"},
		"half":             {unconfirmed(0.3, 5), "naks_unconfirmed [1] 1", "only 5 of 10 NAKs"},
		"fewer":            {unconfirmed(0.3, 6), "few_ncf_retries [2] 1", ""},
		"on no lossy link": {unconfirmed(0, 0), "few_ncf_retries [2] 1", ""},
		"but for this packet": {
			func(r *run) { unconfirmed(0.3, 5)(r); r.LossRecords[0].Unconfirmed = false }, "few_ncf_retries [2] 1", "",
		},
		"at a queue": {
			func(r *run) {
				unconfirmed(0, 0)(r)
				r.FullQueues = []pgm.FullQueue{{Node: nodeA, Drops: 7}, {Node: nodeA, Up: true, Drops: 1}}
			},
			"naks_overflow [2] 1", "carries 10 Mbit/s upwards, too little for the NAKs and ACKs, so 1 packet found",
		},
	})
}

func TestHosts(t *testing.T) {
	reads := func(h pgm.Host, wait sim.Time, drops int64, then func(*run)) func(*run) {
		return func(r *run) {
			h.Node = nodeA
			r.Hosts = append(r.Hosts, h)
			r.SlowReaders = append(r.SlowReaders, pgm.SlowReader{Node: nodeA, LongestWait: wait, BufferDrops: drops})
			then(r)
		}
	}
	slow := pgm.Host{ReadsPerSecond: 99}
	even := pgm.Host{ReadsPerSecond: 100}
	nothing := func(*run) {}
	overflow := func(r *run) { r.meets(pgm.ByFullBuffer, nodeA) }
	unread := func(r *run) { r.loses(pgm.Unread, 2) }
	slowerB := func(r *run) {
		r.Hosts = append(r.Hosts, pgm.Host{Node: nodeB, ReadBps: 799e3})
		r.SlowReaders = append(r.SlowReaders, pgm.SlowReader{Node: nodeB, LongestWait: 9 * ms})
	}
	overflowingB := func(r *run) {
		r.Hosts = append(r.Hosts, pgm.Host{Node: nodeB, ReadBps: 800e3})
		r.SlowReaders = append(r.SlowReaders, pgm.SlowReader{Node: nodeB, BufferDrops: 101})
	}
	checkExamples(t, map[string]example{
		"too slow": {
			reads(slow, ms, 100, nothing),
			"slow_reader [2] QUEUE_GROWING",
			"reads 99 messages a second, and 100 are",
		},
		"in bytes": {
			reads(slow, ms, 0, slowerB),
			"slow_reader [3 2] QUEUE_GROWING",
			"799 kbit/s, and 800 kbit/s is offered, so messages waited up to 9 ms",
		},
		"hardly behind": {reads(slow, ms-1, 0, nothing), "", ""},
		"keeping up":    {reads(even, sim.Second, 99, nothing), "", ""},
		"two bursts":    {reads(slow, ms, 100, func(r *run) { r.Traffic.BurstMessages = 334 }), "", ""},
		"many drops": {
			reads(even, 0, 100, overflowingB),
			"small_buffer [3 2] QUEUE_GROWING",
			"101 packets found its buffer",
		},
		"a loss":        {reads(even, 0, 6, overflow), "small_buffer [2] 5", "6 packets found its buffer full; then"},
		"of a slow one": {reads(slow, ms, 6, overflow), "slow_reader [2] 5", "in its buffer."},
		"unread":        {reads(slow, ms, 0, unread), "slow_reader [2] 2", ""},
		"at a fast one": {reads(even, ms, 0, unread), "short_drain [2] 2", `before "a" had read all`},
		"passive":       {reads(pgm.Host{Passive: true}, 0, 0, overflow), "passive_receiver [2] 5", "never asks"},
		"where asking would not have helped": {
			func(r *run) { r.Hosts = []pgm.Host{{Node: nodeA, Passive: true}}; r.loses(pgm.Unnoticed, 1) },
			"tail_unnoticed [2] 1", "",
		},
	})
}
