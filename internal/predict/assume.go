package predict

import (
	"errors"
	"fmt"
	"reflect"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm"
)

// A refusal is a scenario that could be simulated, but lies outside the prediction's assumptions.
type refusal struct{ reason string }

func (r refusal) Error() string { return "there is no prediction, because " + r.reason }

func refuse(format string, args ...any) error {
	return badinput.Errorf("%w", refusal{reason: fmt.Sprintf(format, args...)})
}

// Reason returns why an error of this package gives no prediction for a scenario that could be simulated,
// in words that can follow "because". For any other error, and for nil, it is empty.
func Reason(err error) string {
	r, _ := errors.AsType[refusal](err)
	return r.reason
}

// Check returns the error that Predict would for a scenario's settings and links, without doing its work.
// Without a Tree, it checks the rest. What depends on the servers, such as the load, shows only in Predict.
func Check(s pgm.Scenario) error {
	if err := s.Check(); err != nil {
		return err
	}
	reason := brokenAssumption(s)
	if reason != "" {
		return refuse("%s", reason)
	}
	if s.Tree == nil {
		return nil
	}
	return checkLinks(s)
}

func checkLinks(s pgm.Scenario) error {
	const mostLevels = 5000 // which bounds the recursion, and its memory
	levels := make([]int, s.Tree.Len())
	for v := 1; v < len(levels); v++ {
		if linkAbove(s, v).answered() == 0 {
			return refuse("the link to %s loses everything", badinput.Quote(s.Tree.ID(v)))
		}
		levels[v] = levels[s.Tree.Parent(v)] + 1
		if levels[v] > mostLevels {
			return refuse("the tree is over %d links deep", mostLevels)
		}
	}
	return nil
}

func brokenAssumption(s pgm.Scenario) string {
	rules := s.Settings
	var unlimited pgm.Capacity
	switch {
	case rules.Routers:
		return "the servers are PGM routers, which store nothing"
	case s.Links.QueuePackets != 0:
		return "finite queues drop packets according to the load"
	case s.Links.BurstLength != 0:
		return "losses come in bursts"
	case len(s.Drops) != 0:
		return "some losses are scripted"
	case s.Traffic.Control != "" && s.Traffic.Control != pgm.CBR:
		return "a window scheme decides when packets leave"
	case rules.RateLimitBps != 0:
		return "a rate limit can hold packets back"
	case rules.Window != unlimited || rules.Store != unlimited:
		return "a packet can leave the sender's window or a server's store before it is repaired"
	case rules.NCFRetries != pgm.Unlimited || rules.DataRetries != pgm.Unlimited:
		return "receivers give up when their retries run out"
	case rules.RepairHold != 0:
		return "servers hold repairs back, and merge the NAKs that come meanwhile"
	case rules.NCFToSubgroup:
		return "NCFs go to the whole subgroup"
	case !rules.RepairsRevealLoss || !rules.SPMsRevealLoss || rules.SPMInterval == 0 && len(rules.Heartbeats) == 0:
		return "some losses are never noticed"
	case rules.FECProactive > 0 || rules.FECOnDemand:
		return "parity repairs some of the losses"
	case s.Traffic.Recording != nil || s.Traffic.Poisson || s.Traffic.BurstMessages > 1:
		return "packets do not leave at even intervals"
	case len(s.Hosts)+len(s.LinkSettings) > 0:
		return "some hosts or links have settings of their own"
	case usesUnknownField(s):
		return "the run uses a feature that the prediction does not model"
	}
	return ""
}

// usesUnknownField looks past the fields that the prediction models, or that cannot matter once the other assumptions
// hold. A field that pgm gains later is off at its zero value, and any other value is refused until it is named here.
func usesUnknownField(s pgm.Scenario) bool {
	t, rules := &s.Traffic, &s.Settings
	known := []any{
		&s.Tree, &s.Servers, &s.Seed, &s.Drops, &s.Links.UpLoss, &s.OnDelivery, &s.OnEvent, &s.MemoryBytes, &s.Workers,
		&t.RateBps, &t.PacketBytes, &t.Duration, &t.Packets, &t.Drain, &t.Control, &t.WindowPackets, &t.FileBytes,
		&rules.NCFWait.Fixed, &rules.NCFWait.RoundTrips, &rules.DataWait.Fixed, &rules.DataWait.RoundTrips,
		&rules.NAKBackoff, &rules.NCFRetries, &rules.DataRetries, &rules.SPMsRevealLoss, &rules.RepairsRevealLoss,
		&rules.RepairToSubgroup, &rules.Bucket, &rules.RepairsInLimit, &rules.FECGroup,
		&rules.FirstSPM, &rules.SPMInterval, &rules.Heartbeats, &rules.IdleHeartbeats,
		&rules.RouterNAKRepeat, &rules.RouterNCFWait, &rules.RouterElimination, &rules.RouterDataWait,
	}
	if len(s.Routers)+len(s.Repairers) == 0 { // an empty list need not be nil
		known = append(known, &s.Routers, &s.Repairers)
	}
	for _, field := range known {
		reflect.ValueOf(field).Elem().SetZero()
	}
	return !reflect.DeepEqual(s, pgm.Scenario{})
}

// checkEnd refuses a run on which its end leaves a mark. The prediction is for a packet in the midst of a stream.
func (n *network) checkEnd(p *Prediction) error {
	const mostShare = 0.02
	if n.drain.Ms() < p.P99Ms {
		return refuse("the run ends before the last packets are repaired")
	}
	// No later packet shows the loss of the last, so it waits for an SPM.
	spmMs := n.settings.SPMInterval.Ms()
	if len(n.settings.Heartbeats) > 0 {
		spmMs = n.settings.Heartbeats[0].Ms()
	}
	if spmMs > mostShare*p.MeanMs*float64(n.traffic.Offered()) {
		return refuse("the stream is so short that the wait for an SPM after its last packet matters")
	}
	return nil
}

// whyNoTraffic is empty unless SPMs reveal many of the losses. One SPM reveals a loss to all who share it, so they
// ask together, where the prediction has each find out at a time of its own and spare the later ones their NAKs.
func (n *network) whyNoTraffic(isServer []bool) string {
	const (
		mostSPMsPerPacket = 0.05
		mostRounds        = 2 // of asking, between two packets
	)
	spmsPerPacket := newSPMSchedule(n.settings, n.traffic).meanSent(n.intervalMs, 1)
	if spmsPerPacket <= mostSPMsPerPacket {
		return ""
	}
	for v, section := range n.sections(isServer) {
		roundMs := n.backoffMs + n.nakTimingOver(section).roundTripMs
		if v != sender && n.isAgent(isServer, v) && n.intervalMs > mostRounds*roundMs {
			return "packets are so far apart that SPMs reveal many losses, each to several receivers at once"
		}
	}
	return ""
}
