package results

import (
	"maps"
	"slices"
	"strings"

	"pgmsim/internal/column"
	"pgmsim/internal/record/pb"
)

const percent = 100

// totals are over all runs, each counted once however many causes it has.
type totals struct {
	harm
	runsWith map[pb.Finding_Symptom]int
	shared   sharedValues // of the points with a finding
}

func (t *totals) addRun(values []string, run *pb.Run) {
	h := harmOf(run.Metrics)
	t.add(h)
	symptoms := map[pb.Finding_Symptom]bool{pb.Finding_SYMPTOM_LOST: h.incomplete > 0 || h.lost > 0 && h.unsent == 0}
	for _, f := range findingsOf(run) {
		symptoms[f.Symptom] = true
	}
	for symptom, has := range symptoms {
		if has {
			t.runsWith[symptom]++
			t.shared.narrowTo(values)
		}
	}
}

// sharedValues have each swept key's value if some points all have the same, and else "".
type sharedValues []string

func (shared *sharedValues) narrowTo(values []string) {
	if *shared == nil {
		*shared = slices.Clone(values)
	}
	for key, value := range values {
		if (*shared)[key] != value {
			(*shared)[key] = ""
		}
	}
}

// spellShared is empty if they share no value that sets them apart.
func (s *Summary) spellShared(shared sharedValues) string {
	var pairs []string
	for key, value := range shared {
		if value != "" && len(s.valuesOf(key)) > 1 {
			pairs = append(pairs, s.plan.SweptKeys[key]+"="+value)
		}
	}
	return strings.Join(pairs, " and ")
}

// lossStatement is the one thing that a summary says of what went wrong. It is empty if nothing was simulated.
func (s *Summary) lossStatement() string {
	if !s.simulated() {
		return ""
	}
	t := &s.totals
	if len(t.runsWith) == 0 {
		return "No data was lost."
	}
	var sentences []string
	for _, symptom := range slices.Sorted(maps.Keys(t.runsWith)) {
		text := headline(symptom) + s.inRuns(t.runsWith[symptom])
		if len(sentences) == 0 {
			text += s.whereAllAre()
		}
		if symptom == pb.Finding_SYMPTOM_HELD_BACK {
			text += ": " + t.tellHeldBack()
		}
		sentences = append(sentences, text+".")
	}
	if t.lost > 0 {
		sentences = append(sentences, "In all, "+t.tellLost()+".")
	}
	return strings.Join(sentences, " ")
}

// whereAllAre is a clause that names the swept values at which all the findings are.
func (s *Summary) whereAllAre() string {
	where := s.spellShared(s.totals.shared)
	if where == "" {
		return ""
	}
	return ", only with " + where
}

// hasUnequalLosses is false if the points can be compared as they stand.
func (s *Summary) hasUnequalLosses() bool {
	ranked := s.bestFirst(s.points, column.LostShare)
	return len(s.tiedWithBest(ranked, column.LostShare)) < len(ranked)
}
