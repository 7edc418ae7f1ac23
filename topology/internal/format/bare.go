package format

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/units"
)

// This file settles what numbers with no unit mean.

// The factors of the units that formats fix.
const (
	msPerMicrosecond = 1e-3
	bpsPerMbps       = 1e6
)

// bareNumbers lists the links and nodes whose values are still as the file wrote them.
type bareNumbers struct {
	delays, losses, bandwidths []int32
	isNodeLoss                 map[int32]bool

	smallestLoss, largestLoss float64 // of those above 0
	// The first loss that cannot be a fraction, or 0.
	overOne     float64
	overOneLine int
}

func (n *bareNumbers) seeLoss(value float64, line int) {
	n.largestLoss = max(n.largestLoss, value)
	n.smallestLoss = min(cmp.Or(n.smallestLoss, value), value)
	if value > 1 && n.overOne == 0 {
		n.overOne = value
		n.overOneLine = line
	}
}

// programHints show, in any format, which program a file was made for.
type programHints struct {
	fs, shadow, oldShadow, mininet, miniEdit bool

	bareLatency, bareLoss, bareBW, delayWithUnit bool // under just these names
	nativeDelay                                  bool
	lossInPercent                                bool
}

func (s *programHints) seeName(name string) {
	switch name {
	case "ipdests", "autoack", "flowexport", "counterexport":
		s.fs = true
	case "host_bandwidth_up", "host_bandwidth_down":
		s.shadow = true
	case "bandwidthup", "bandwidthdown":
		s.oldShadow = true
	case "max_queue_size", "use_htb", "use_tbf", "use_hfsc", "enable_ecn", "enable_red", "isSwitch":
		s.mininet = true
	}
}

func (s *programHints) seeValue(a *attr, isBare bool) {
	switch a.name {
	case "latency":
		s.bareLatency = s.bareLatency || isBare
	case "loss":
		s.bareLoss = s.bareLoss || isBare
	case "delay_ms":
		s.nativeDelay = true
	case "bw":
		s.bareBW = s.bareBW || isBare
	case "delay":
		s.delayWithUnit = s.delayWithUnit || !isBare
	}
}

// hasMininetLosses looks for the arguments of Mininet's addLink: bw=10, delay='5ms', loss=1.
func (s *programHints) hasMininetLosses() bool {
	isMininet := s.mininet || s.miniEdit || s.bareBW && s.delayWithUnit
	return isMininet && s.bareLoss && !s.lossInPercent
}

func (b *builder) settleBareDelays() {
	if len(b.bare.delays) == 0 {
		return
	}
	assume := func(unit string) {
		b.note("delays have no unit and are read as %s (topology.delay_unit or --delay-unit changes that)", unit)
	}
	factor := b.fileFactor[delay]
	switch {
	case factor != 0:
	case b.programHints.fs:
		factor = units.MsPerSecond
	case b.programHints.shadow && b.programHints.bareLatency:
		factor = units.MsPerSecond
		assume("seconds, as in Shadow")
	case b.programHints.miniEdit:
		factor = msPerMicrosecond
		assume("microseconds, as in Mininet")
	default:
		factor = 1
		assume("ms")
	}
	for _, i := range b.bare.delays {
		b.Links[i].DelayMs = units.Scale(b.Links[i].DelayMs, factor)
	}
}

func (b *builder) settleBareLosses() {
	const (
		remedy = "(topology.loss_unit or --loss-unit changes that)"
		// The paper's worst links lose this much. More is likelier a percentage than a fraction.
		mostUsualLoss = 0.1
	)
	largest := b.bare.largestLoss
	switch {
	case largest == 0:
	case b.programHints.hasMininetLosses():
		b.note("losses have no unit and are read as percent, as in Mininet " + remedy)
		b.scaleBareLosses(units.Percent)
	case largest > 1:
		b.line = b.bare.overOneLine
		_, err := units.Fraction(units.Format(b.bare.overOne))
		b.failf("%w, or set topology.loss_unit (--loss-unit) to percent", err)
	case b.programHints.lossInPercent:
		b.note("some losses are in %% and some have no unit, which is ambiguous; those are read as fractions " + remedy)
	case largest > mostUsualLoss && !b.hasPlainFractions():
		b.note("losses have no unit and are read as fractions, so %s is %s%% "+remedy,
			units.Format(largest), units.Format(units.Scale(largest, units.PercentInOne)))
	}
}

// hasPlainFractions reports whether even a large loss is surely a fraction. In the native
// columns, that shows in a loss too fine for a percentage, or in dead links among lossless ones.
func (b *builder) hasPlainFractions() bool {
	const finestPercentage = 0.01
	smallest := b.bare.smallestLoss
	isNative := b.programHints.nativeDelay && (smallest < finestPercentage || smallest == 1)
	return isNative || b.programHints.shadow || b.programHints.oldShadow
}

func (b *builder) scaleBareLosses(factor float64) {
	for _, i := range b.bare.losses {
		b.Links[i].Loss = units.Scale(b.Links[i].Loss, factor)
	}
	for v, isBare := range b.bare.isNodeLoss {
		if isBare {
			b.SetNodeLoss(v, units.Scale(b.NodeLoss[v], factor))
		}
	}
}

func (b *builder) settleBareBandwidths() {
	if len(b.bare.bandwidths) == 0 {
		return
	}
	factor := b.fileFactor[bandwidth]
	if factor == 0 {
		const modemBps = 56000
		isSmall := func(i int32) bool { return b.Links[i].BandwidthBps < modemBps }
		unit := "bit/s"
		if slices.ContainsFunc(b.bare.bandwidths, isSmall) {
			unit = "Mbit/s"
		}
		factor, _ = units.BpsPer(unit)
		b.note("bandwidths have no unit and are read as %s "+
			"(topology.bandwidth_unit or --bandwidth-unit changes that)", unit)
	}
	for _, i := range b.bare.bandwidths {
		b.Links[i].BandwidthBps = units.Scale(b.Links[i].BandwidthBps, factor)
	}
}
