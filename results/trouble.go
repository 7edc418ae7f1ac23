package results

import (
	"slices"

	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A trouble is the runs that have one symptom from one cause.
type trouble struct {
	record.Trouble
	harm
	worstRun suffering
}

// A suffering is one run's finding.
type suffering struct {
	*pb.Finding
	runID   string
	gravity float64
}

// A harm sums up what some runs suffered.
type harm struct {
	runs                         int
	sent, unsent, incomplete     float64 // packets
	offeredPackets               float64 // more than the sent and the unsent, where messages are packed
	lost, offered                float64 // deliveries
	lostOtherwise                float64 // of those offered, by the other causes of a trouble's runs
	longestWaitMs, queueGrowthMs float64
	backlogGrows                 bool
	firstCutMs                   float64 // 0 if no run was cut short
}

func harmOf(m *pb.Metrics) harm {
	h := harm{
		runs:           1,
		sent:           m.GetSentPackets(),
		offeredPackets: max(m.GetOfferedPackets(), m.GetSentPackets()+m.GetUnsentPackets()),
		unsent:         m.GetUnsentPackets(),
		incomplete:     m.GetIncompletePackets(),
		longestWaitMs:  m.GetLongestWaitMs(),
		queueGrowthMs:  m.GetQueueGrowthMs(),
		backlogGrows:   m.GetBacklogGrowthMs() > 0,
		firstCutMs:     m.GetCutShortAtMs(),
	}
	h.lost, h.offered = column.Deliveries(m)
	return h
}

func (h *harm) add(other harm) {
	h.runs += other.runs
	h.sent += other.sent
	h.offeredPackets += other.offeredPackets
	h.unsent += other.unsent
	h.incomplete += other.incomplete
	h.lost += other.lost
	h.lostOtherwise += other.lostOtherwise
	h.offered += other.offered
	h.longestWaitMs = max(h.longestWaitMs, other.longestWaitMs)
	h.queueGrowthMs = max(h.queueGrowthMs, other.queueGrowthMs)
	h.backlogGrows = h.backlogGrows || other.backlogGrows
	if h.firstCutMs == 0 || other.firstCutMs > 0 && other.firstCutMs < h.firstCutMs {
		h.firstCutMs = other.firstCutMs
	}
}

// gravity ranks the harms of one symptom.
func (h *harm) gravity(symptom pb.Finding_Symptom) float64 {
	switch symptom {
	case pb.Finding_SYMPTOM_HELD_BACK:
		return h.unsent + h.longestWaitMs/(h.longestWaitMs+1) // a wait weighs less than one unsent packet
	case pb.Finding_SYMPTOM_QUEUE_GROWING:
		return h.queueGrowthMs
	}
	return h.lost
}

func (t *trouble) isLike(other *trouble) bool { return t.Trouble == other.Trouble }

// merge takes runs that come later in the plan.
func (t *trouble) merge(other *trouble) {
	t.add(other.harm)
	if other.worstRun.gravity > t.worstRun.gravity {
		t.worstRun = other.worstRun
	}
}

// rank stands for all of a trouble's findings among those of others.
func (t *trouble) rank() *pb.Finding {
	return &pb.Finding{Symptom: t.Symptom, LostDeliveries: new(uint64(t.lost))}
}

func troubleOf(run *pb.Run, f *pb.Finding) *trouble {
	t := &trouble{
		Trouble:  record.TroubleOf(f),
		harm:     harmOf(run.Metrics),
		worstRun: suffering{Finding: f, runID: run.Id, gravity: record.Gravity(run, f)},
	}
	if f.LostDeliveries != nil {
		t.lostOtherwise = t.lost - float64(f.GetLostDeliveries())
		t.lost = float64(f.GetLostDeliveries())
	}
	return t
}

// troubles are those of one sweep point.
type troubles []*trouble

func (all *troubles) addRun(run *pb.Run) {
	for _, f := range findingsOf(run) {
		t := troubleOf(run, f)
		i := slices.IndexFunc(*all, t.isLike)
		if i < 0 {
			*all = append(*all, t)
		} else {
			(*all)[i].merge(t)
		}
	}
}

// findingsOf gives the symptoms, without a cause, to a record that has losses and no findings.
func findingsOf(run *pb.Run) []*pb.Finding {
	if len(run.Findings) > 0 {
		return run.Findings
	}
	var findings []*pb.Finding
	note := func(symptom pb.Finding_Symptom, size float64) {
		if size > 0 {
			findings = append(findings, &pb.Finding{Symptom: symptom})
		}
	}
	note(pb.Finding_SYMPTOM_CUT_SHORT, run.Metrics.GetCutShortAtMs())
	note(pb.Finding_SYMPTOM_LOST, run.Metrics.GetIncompletePackets())
	note(pb.Finding_SYMPTOM_HELD_BACK, run.Metrics.GetUnsentPackets())
	return findings
}

// firstCause is the code of the gravest finding, if there is one.
func firstCause(run *pb.Run) string {
	if len(run.Findings) == 0 {
		return ""
	}
	return run.Findings[0].Code
}
