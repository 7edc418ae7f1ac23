package record

import (
	"cmp"
	"math"

	"pgmsim/internal/record/pb"
)

// A Trouble is what the findings of one verdict have in common.
type Trouble struct {
	Symptom pb.Finding_Symptom
	Code    string
}

// TroubleOf returns that of a finding.
func TroubleOf(f *pb.Finding) Trouble { return Trouble{Symptom: f.Symptom, Code: f.Code} }

// CompareFindings puts the gravest first: a run that was cut short, and then the most that was lost.
func CompareFindings(a, b *pb.Finding) int {
	weight := func(f *pb.Finding) uint64 {
		if f.Symptom == pb.Finding_SYMPTOM_CUT_SHORT {
			return math.MaxUint64
		}
		return f.GetLostDeliveries()
	}
	return cmp.Or(cmp.Compare(weight(b), weight(a)), cmp.Compare(a.Symptom, b.Symptom))
}

// Gravity ranks the runs that have one trouble: by what it lost, and else by the delay. Of equals, the first in the
// plan is the worst run.
func Gravity(run *pb.Run, f *pb.Finding) float64 {
	m := run.Metrics
	lost := cmp.Or(m.GetAppLost(), m.GetIncompletePackets()) // for a finding without a count of its own
	delayMs := m.GetAppMeanMs()
	switch f.Symptom {
	case pb.Finding_SYMPTOM_HELD_BACK:
		lost = m.GetUnsentPackets()
		delayMs = m.GetLongestWaitMs()
	case pb.Finding_SYMPTOM_QUEUE_GROWING:
		lost = 0
		delayMs = cmp.Or(m.GetQueueGrowthMs(), delayMs)
	}
	if f.LostDeliveries != nil {
		lost = float64(f.GetLostDeliveries())
	}
	return lost + delayMs/(delayMs+1) // a delay weighs less than one lost delivery
}
