package results

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

// This file says which sweep points are compared with which.

// A baseline is the swept key along which points are compared, and the value that they are set against.
type baseline struct {
	key   int // noKey if there is nothing to compare
	value string
}

// baselineOf takes the config's choice, or else the first value of the key that most likely is the user's to choose.
func baselineOf(plan *pb.Plan) baseline {
	first := plan.Points[0].Values
	varies := func(key int) bool {
		differs := func(p *pb.Point) bool { return p.Values[key] != first[key] }
		return key != noKey && slices.ContainsFunc(plan.Points, differs)
	}
	if chosen := slices.Index(plan.SweptKeys, plan.Baseline.GetKey()); varies(chosen) {
		return baseline{key: chosen, value: plan.Baseline.Value}
	}
	for _, isWanted := range []func(string) bool{
		func(name string) bool { return name == methodKey },
		func(name string) bool { return !strings.HasPrefix(name, "topology.") && name != "seed" },
		func(string) bool { return true },
	} {
		for key, name := range plan.SweptKeys {
			if isWanted(name) && varies(key) {
				return baseline{key: key, value: first[key]}
			}
		}
	}
	return baseline{key: noKey}
}

// groupOf is the same for the points that differ only in the baseline's key.
func (b baseline) groupOf(values []string) string {
	if b.key == noKey {
		return ""
	}
	return strings.Join(slices.Delete(slices.Clone(values), b.key, b.key+1), "\x00")
}

func (b baseline) isAt(values []string) bool { return b.key != noKey && values[b.key] == b.value }

func (s *Summary) baselineName() string { return plainValue(s.baseline.value) }

// groups are in the order of the sweep, and so are the points of each.
func (s *Summary) groups(points []*point) [][]*point {
	return lists.GroupBy(points, func(p *point) string { return s.baseline.groupOf(p.values) })
}

// linkBaselines gives each point that of its group.
func (s *Summary) linkBaselines() {
	for _, group := range s.groups(s.points) {
		at := slices.IndexFunc(group, func(p *point) bool { return s.baseline.isAt(p.values) })
		for _, p := range group {
			if at >= 0 && p != group[at] {
				p.base = group[at]
			}
		}
	}
}

func (s *Summary) hasPairs() bool {
	return slices.ContainsFunc(s.points, func(p *point) bool { return p.base != nil })
}

// pairedDifference is a less b, repetition by repetition. It has no mean if both are infinite somewhere.
func pairedDifference(a, b []float64) interval.Estimate {
	if !slices.ContainsFunc(a, isInfinite) || !slices.ContainsFunc(b, isInfinite) {
		return interval.Of(interval.Differences(a, b))
	}
	e := interval.Estimate{Mean: math.NaN(), Half: math.NaN()}
	for i := range min(len(a), len(b)) {
		if isKnown(a[i]) && isKnown(b[i]) {
			e.Count++
		}
	}
	return e
}

// differ looks at each repetition, as losses may differ in each and still have one mean.
func differ(difference interval.Estimate) bool {
	return math.Abs(difference.Mean) > 0 || difference.Half > 0
}

func (p *point) differenceFrom(other *point, figure string) interval.Estimate {
	return pairedDifference(p.paired[figure], other.paired[figure])
}

// difference is from the point's baseline, as are the comparisons below.
func (p *point) difference(figure string) interval.Estimate { return p.differenceFrom(p.base, figure) }

// lossesOf names the share that a figure leaves out.
func lossesOf(figure string) string {
	if column.Named(figure).Over == column.CompletePackets {
		return column.IncompleteShare
	}
	return column.LostShare
}

// hasUnequalLosses is false for a column that leaves nothing out.
func (p *point) hasUnequalLosses(figure string) bool {
	return isOfSurvivors(figure) && differ(p.difference(lossesOf(figure)))
}

// isComparable is false where the losses alone could explain the sign: the side that lost more looks faster.
func (p *point) isComparable(figure string) bool {
	return !isOfSurvivors(figure) || !(p.difference(figure).Mean*p.difference(lossesOf(figure)).Mean < 0)
}
