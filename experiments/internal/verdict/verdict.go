// Package verdict says why a run lost data or fell behind: the first cause, not the timer that fired last, and where.
// It goes by what the run has recorded. Package cure tries what would help.
package verdict

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A Code names a cause. It is the same in all runs that have it, and docs/reference/verdicts.md explains each.
type Code string

// The causes that end the wait for a packet.
const (
	SmallWindow        Code = "small_window"
	SmallReceiveWindow Code = "small_receive_window"
	SmallStore         Code = "small_store"
	RepairRateLimit    Code = "repair_rate_limit"
	ShortNCFWait       Code = "short_ncf_wait"
	FewNCFRetries      Code = "few_ncf_retries"
	LongElimination    Code = "long_elimination"
	FewDataRetries     Code = "few_data_retries"
	ShortDrain         Code = "short_drain"
	TailUnnoticed      Code = "tail_unnoticed"
	FewHeartbeats      Code = "few_heartbeats"
	SkippedByRepair    Code = "skipped_by_repair"
	NoSPM              Code = "no_spm"
	LateJoin           Code = "late_join"
	MemoryLimit        Code = "memory_limit"
)

// The causes that come before those, in the network and the hosts.
const (
	DeadLink        Code = "dead_link"
	LastingOutage   Code = "lasting_outage"
	LongOutage      Code = "long_outage"
	SlowLink        Code = "slow_link"
	FullQueue       Code = "full_queue"
	RepairsOverflow Code = "repairs_overflow"
	RepairsFillLink Code = "repairs_fill_link"
	NAKsOverflow    Code = "naks_overflow"
	NAKsUnconfirmed Code = "naks_unconfirmed"
	FailedRepairer  Code = "failed_repairer"
	SlowReader      Code = "slow_reader"
	SmallBuffer     Code = "small_buffer"
	PassiveReceiver Code = "passive_receiver"
)

// The causes that hold the sender back.
const (
	RateLimit        Code = "rate_limit"
	SmallACKWindow   Code = "small_ack_window"
	CongestionWindow Code = "congestion_window"
	FullSendQueue    Code = "full_send_queue"
)

// A Finding is one cause of one symptom in a run.
type Finding struct {
	Symptom pb.Finding_Symptom
	Code    Code
	// Nodes are the hosts, or the lower ends of the links, that have it, the worst first. The sender's have none.
	Nodes []int
	// Ending is what ended the wait for most of what was lost at the first of them. It is empty if there was no wait.
	Ending Code
	Lost   int64  // deliveries. Those of all findings add up to what the run lost
	Cause  string // a clause, with the figures of the first of the Nodes
}

// A run is a scenario and what came of it.
type run struct {
	pgm.Scenario
	*pgm.Result
	hosts     map[int]pgm.Host
	congested map[int]Code // by the link's lower end
}

// Find returns a run's findings, the gravest first.
func Find(s pgm.Scenario, result *pgm.Result) []Finding {
	r := &run{Scenario: s, Result: result, hosts: map[int]pgm.Host{}}
	for _, h := range s.Hosts {
		r.hosts[h.Node] = h
	}
	r.findCongestion()
	findings := r.losses()
	findings = slices.Concat(findings, r.heldBack(findings), r.dropped())
	for _, f := range slices.Concat(r.cutShort(), r.congestion(), r.slowReaders(), r.overflows()) {
		if !slices.ContainsFunc(findings, func(known Finding) bool { return known.Code == f.Code }) {
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return record.CompareFindings(a.rank(), b.rank()) })
	return findings
}

func (f *Finding) rank() *pb.Finding {
	return &pb.Finding{Symptom: f.Symptom, LostDeliveries: new(uint64(f.Lost))}
}

// Stored is the finding as a record has it.
func (f *Finding) Stored(tree *topology.Tree) *pb.Finding {
	stored := f.rank()
	stored.Code = string(f.Code)
	stored.Cause = f.Cause
	if len(f.Nodes) > 0 {
		stored.Node = new(tree.ID(f.Nodes[0]))
	}
	return stored
}

func (r *run) cutShort() []Finding {
	if r.CutShortAt == 0 {
		return nil
	}
	return []Finding{{Symptom: pb.Finding_SYMPTOM_CUT_SHORT, Code: MemoryLimit, Cause: tooManyOpenLosses}}
}

const tooManyOpenLosses = "so many losses were open at once that the run reached its limit on memory"

// noticeable is the least wait or growth that is worth a word.
const noticeable = sim.Millisecond

// isSustained is false for traffic that is a burst or two. A queue that only drains those is no fault.
func (r *run) isSustained() bool {
	const leastBursts = 3
	return r.Traffic.Span() > noticeable && r.Traffic.Offered() >= leastBursts*max(r.Traffic.BurstMessages, 1)
}

func (r *run) name(v int) string { return badinput.Quote(r.Tree.ID(v)) }

func (r *run) linkTo(v int) string {
	return fmt.Sprintf("the link from %s to %s", r.name(r.Tree.Parent(v)), r.name(v))
}

const shownDigits = 3

func showTime(t sim.Time) string { return units.Time(t.Ms(), shownDigits) }

func showRate(bps float64) string { return units.Rate(bps, shownDigits) }
