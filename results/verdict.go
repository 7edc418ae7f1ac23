package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A verdict has a charge for each cause, however many sweep points share it.
type verdict struct{ charges []*charge }

// A charge is a trouble, and the sweep points that have it.
type charge struct {
	trouble
	points     int
	pointsRuns int        // all the runs of those points
	values     [][]string // by swept key: up to one more than mostNamedValues

	worst     *point // that has the worst run
	worstRuns int    // of that point, with this trouble

	cure *pb.Cure // nil unless some were tried on the worst run
}

const mostNamedValues = 6

func (v *verdict) addPoint(p *point, found troubles) {
	for _, t := range found {
		i := slices.IndexFunc(v.charges, func(c *charge) bool { return c.isLike(t) })
		if i < 0 {
			i = len(v.charges)
			v.charges = append(v.charges, &charge{trouble: *t, values: make([][]string, len(p.values))})
		} else {
			v.charges[i].merge(t)
		}
		v.charges[i].addPoint(p, t)
	}
}

func (c *charge) addPoint(p *point, t *trouble) {
	c.points++
	c.pointsRuns += p.runs
	for key, value := range p.values {
		if len(c.values[key]) <= mostNamedValues && !slices.Contains(c.values[key], value) {
			c.values[key] = append(c.values[key], value)
		}
	}
	if t.worstRun.runID == c.worstRun.runID {
		c.worst = &point{values: p.values, runs: p.runs}
		c.worstRuns = t.runs
	}
}

// A ruling is a charge in words. Each field but the last is whole sentences, and where may be empty.
type ruling struct {
	what, where, cause, cure string
	toPaste                  []string // flags, or a command, for a shell
}

// gravestFirst returns the charges in the order in which they are told.
func (v *verdict) gravestFirst() []*charge {
	return slices.SortedStableFunc(slices.Values(v.charges), func(a, b *charge) int {
		byGravity := cmp.Compare(b.gravity(b.Symptom), a.gravity(a.Symptom))
		return cmp.Or(record.CompareFindings(a.rank(), b.rank()), byGravity)
	})
}

// rulings name the output folder as dir, where they give a command.
func (s *Summary) rulings(dir string) []ruling {
	return lists.Map(s.verdict.gravestFirst(), func(c *charge) ruling { return s.ruling(c, dir) })
}

func (s *Summary) ruling(c *charge, dir string) ruling {
	r := ruling{what: s.what(c), where: s.where(c), cause: c.firstCause()}
	r.cure, r.toPaste = s.tellCure(c, dir)
	return r
}

// inRuns is a clause, or empty if there is only one run.
func (s *Summary) inRuns(runs int) string {
	if s.Finished == 1 {
		return ""
	}
	return " in " + prose.Count(float64(runs)) + " of " + prose.Counted(s.Finished, "run")
}

func (s *Summary) what(c *charge) string {
	text := headline(c.Symptom) + s.inRuns(c.runs)
	if c.runs > 1 {
		return text + ". In those, " + c.tell(c.Symptom) + "."
	}
	return text + ": " + c.tell(c.Symptom) + "."
}

func headline(symptom pb.Finding_Symptom) string {
	switch symptom {
	case pb.Finding_SYMPTOM_CUT_SHORT:
		return "The simulation was cut short"
	case pb.Finding_SYMPTOM_LOST:
		return "Data was lost"
	case pb.Finding_SYMPTOM_HELD_BACK:
		return "Data was held back"
	case pb.Finding_SYMPTOM_QUEUE_GROWING:
		return "A queue stayed full or kept growing"
	}
	return "Something went wrong"
}

// tell gives the figures of a symptom as a clause.
func (h *harm) tell(symptom pb.Finding_Symptom) string {
	lost := h.tellLost()
	switch symptom {
	case pb.Finding_SYMPTOM_CUT_SHORT:
		return "it ended as early as " + units.Time(h.firstCutMs, 2) + " in, and " + lost
	case pb.Finding_SYMPTOM_LOST:
		if h.lostOtherwise > 0 {
			return lost + " for this cause"
		}
		if h.incomplete == 0 { // the packets came, but were no longer wanted or found no room
			return lost
		}
		return fmt.Sprintf("%s of %s sent packets missed a receiver, and %s",
			prose.Count(h.incomplete), prose.Count(h.sent), lost)
	case pb.Finding_SYMPTOM_HELD_BACK:
		return h.tellHeldBack()
	case pb.Finding_SYMPTOM_QUEUE_GROWING:
		if h.queueGrowthMs == 0 { // the queue has a limit, or is not on a link
			return "more came than it could take"
		}
		return "the makespan had risen by up to " + units.Time(h.queueGrowthMs, 2) +
			", so a longer run would be slower still"
	}
	return lost
}

func (h *harm) tellLost() string {
	return fmt.Sprintf("%s of %s deliveries (%s) never happened",
		prose.Count(h.lost), prose.Count(h.offered), showShare(percent*h.lost/max(h.offered, 1)))
}

func (h *harm) tellHeldBack() string {
	var clauses []string
	waiting := "packets"
	if h.unsent > 0 {
		clauses = append(clauses,
			fmt.Sprintf("%s of %s packets were never sent", prose.Count(h.unsent), prose.Count(h.offeredPackets)))
		waiting = "the rest"
	}
	if h.longestWaitMs > 0 {
		clauses = append(clauses, waiting+" waited up to "+units.Time(h.longestWaitMs, 2)+" at the sender")
	}
	text := cmp.Or(strings.Join(clauses, ", and "), "packets waited at the sender")
	if h.backlogGrows {
		text += "; the backlog was still growing when sending ended"
	}
	return text
}

// where names the values that all of a charge's points have, and the point of its worst run.
func (s *Summary) where(c *charge) string {
	if len(s.plan.Points) == 1 {
		return ""
	}
	if c.points == 1 {
		return fmt.Sprintf("At %s, in %d of its %s.",
			s.describe(c.worst.values), c.runs, prose.Counted(c.pointsRuns, "run"))
	}
	var shared []string
	for key, values := range c.values {
		if len(values) <= mostNamedValues && len(values) < len(s.valuesOf(key)) {
			shared = append(shared, s.plan.SweptKeys[key]+"="+strings.Join(values, " or "))
		}
	}
	text := fmt.Sprintf("At %d of %d sweep points", c.points, len(s.plan.Points))
	if shared != nil {
		text += ", all with " + strings.Join(shared, " and ")
	}
	return fmt.Sprintf("%s. The worst run is at %s, which has it in %d of its %s.",
		text, s.describe(c.worst.values), c.worstRuns, prose.Counted(c.worst.runs, "run"))
}

func (c *charge) firstCause() string {
	cause := c.worstRun.Cause
	switch {
	case cause == "":
		return "The first cause is not on record. The lost columns of runs.csv say what ended each recovery."
	case c.runs > 1:
		return "First cause, with the figures of the worst run: " + cause + "."
	}
	return "First cause: " + cause + "."
}
