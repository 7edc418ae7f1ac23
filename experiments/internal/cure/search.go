package cure

import (
	"context"
	"errors"
	"slices"
	"strings"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A Trial is the run, done with some changes.
type Trial struct {
	Sets      []string // the changes, as --set takes them
	Point     config.Point
	HostItems map[int]int // by node: its place in the config's hosts
	LinkItems map[int]int // likewise, by the lower end
	pgm.Scenario
	*pgm.Result
	Findings []verdict.Finding
}

// A Runner makes a trial. It returns ErrNoTrial for changes that are refused, or that make the run far too long.
type Runner func(context.Context, []config.Change) (*Trial, error)

// ErrNoTrial says that some changes are no cure, and have no figures.
var ErrNoTrial = errors.New("the run cannot be made with these changes")

// mostSteps keeps a cure short enough to understand.
const mostSteps = 6

// A search is for one trouble of one run.
type search struct {
	run      Runner
	trouble  record.Trouble
	runsLeft int
	before   *Trial
	// takesAnySideEffect is set once nothing has been found that ends the loss without another finding.
	takesAnySideEffect bool

	attempts  []*attempt // that are worth going on from, the earliest first
	triedKeys []string
	fixedKeys []string // that bear on a finding, and that the user cannot change
	result    *pb.Cure

	lostPerYear *float64 // with the cure; nil unless it is predicted
}

// An attempt is a trial, and the way to it.
type attempt struct {
	*Trial
	steps   []step
	untried []step // for its gravest finding that has yet to go
}

// Search makes up to so many runs, the unchanged one included. The same run always gives the same answer.
func Search(ctx context.Context, run Runner, trouble record.Trouble, runs int) (*pb.Cure, error) {
	s := &search{run: run, trouble: trouble, runsLeft: runs}
	s.result = &pb.Cure{Symptom: trouble.Symptom, Code: trouble.Code, AllowedRuns: uint32(runs)}
	first, err := s.try(ctx, nil)
	if first == nil {
		return s.result, err
	}
	s.before = first.Trial
	s.keep(first)
	cured, err := s.explore(ctx)
	if err != nil {
		return nil, err
	}
	if cured == nil && s.isForALoss() && s.best().App.Lost == 0 && s.best().CutShortAt == 0 {
		s.takesAnySideEffect = true
		cured = s.best()
	}
	if cured != nil {
		cured, err = s.lessen(ctx, cured)
	}
	if cured != nil && s.isForALoss() {
		cured, err = s.addMargin(ctx, cured)
	}
	s.describe(cured)
	return s.result, err
}

// try returns nil if no run is left, or there is no trial.
func (s *search) try(ctx context.Context, steps []step) (*attempt, error) {
	if s.runsLeft == 0 {
		return nil, nil
	}
	s.runsLeft--
	trial, err := s.run(ctx, slices.Concat(lists.Map(steps, step.changes)...))
	if errors.Is(err, ErrNoTrial) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &attempt{Trial: trial, steps: steps}, nil
}

func (s *search) isForALoss() bool {
	return slices.ContainsFunc(s.before.Findings, func(f verdict.Finding) bool {
		return string(f.Code) == s.trouble.Code && f.Lost > 0
	})
}

// unmet returns a trial's gravest finding that a cure has to be rid of, or nil. The cure for a loss may leave
// another trouble that the run had before, if that loses nothing.
func (s *search) unmet(t *Trial) *verdict.Finding {
	for i, f := range t.Findings {
		isAsBefore := slices.Contains(codesOf(s.before), string(f.Code))
		mayStay := s.takesAnySideEffect || s.isForALoss() && isAsBefore && string(f.Code) != s.trouble.Code
		if f.Lost > 0 || f.Code == verdict.MemoryLimit || !mayStay {
			return &t.Findings[i]
		}
	}
	return nil
}

// works is false too for a change that only trades one delay for a longer one.
func (s *search) works(a *attempt) bool {
	const mostRise = 1.05
	if a == nil || s.unmet(a.Trial) != nil {
		return false
	}
	if s.before.Traffic.FileBytes > 0 {
		return a.FinishedMs <= mostRise*s.before.FinishedMs
	}
	return s.before.App.Lost > 0 || a.App.MeanMs <= mostRise*s.before.App.MeanMs
}

func (s *search) keep(a *attempt) {
	if f := s.unmet(a.Trial); f != nil && len(a.steps) < mostSteps {
		for _, remedy := range remediesFor(a.Trial, f) {
			if concernOf(a.profile(), remedy.Key) == "" {
				s.fixedKeys = append(s.fixedKeys, remedy.Key)
			} else {
				a.untried = append(a.untried, remedy)
			}
		}
	}
	s.attempts = append(s.attempts, a)
}

// leastLost returns the latest of some attempts that have lost least, or nil.
func leastLost(attempts []*attempt) (least *attempt) {
	for _, a := range attempts {
		if least == nil || a.App.Lost <= least.App.Lost {
			least = a
		}
	}
	return least
}

func (s *search) best() *attempt { return leastLost(s.attempts) }

// explore always goes on from the attempt that has lost least, so one change can uncover the need for the next.
// It returns the first that works, or nil.
func (s *search) explore(ctx context.Context) (*attempt, error) {
	for {
		from := leastLost(lists.Filter(s.attempts, func(a *attempt) bool { return len(a.untried) > 0 }))
		if from == nil || s.runsLeft == 0 {
			s.result.IsUnfinished = from != nil
			return nil, nil
		}
		next := from.untried[0]
		from.untried = from.untried[1:]
		s.triedKeys = append(s.triedKeys, next.Key)
		others := lists.Filter(from.steps, func(old step) bool { return !old.isReplacedBy(next) })
		a, err := s.try(ctx, append(others, next))
		if err != nil || s.works(a) {
			return a, err
		}
		if a != nil && s.hasMovedOn(a, from) {
			s.keep(a)
		}
	}
}

// hasMovedOn reports whether a change has saved a good part of what was lost, or has put another cause first.
func (s *search) hasMovedOn(a, from *attempt) bool {
	const mostLeft = 0.75
	now := s.unmet(a.Trial)
	was := s.unmet(from.Trial)
	if now == nil {
		return false
	}
	isAnother := now.Code != was.Code || now.Ending != was.Ending
	isElsewhere := len(now.Nodes) > 0 && len(was.Nodes) > 0 && now.Nodes[0] != was.Nodes[0]
	return isAnother || isElsewhere && now.Lost < was.Lost || float64(a.App.Lost) < mostLeft*float64(from.App.Lost)
}

// lessen takes out the steps that are not needed, and then halves its way to the least value of each that works.
func (s *search) lessen(ctx context.Context, cured *attempt) (*attempt, error) {
	for i := len(cured.steps) - 2; i >= 0; i-- { // the run is known to fail without the last
		a, err := s.try(ctx, slices.Delete(slices.Clone(cured.steps), i, i+1))
		if err != nil {
			return nil, err
		}
		if s.works(a) {
			cured = a
		}
	}
	for i := range cured.steps {
		for least := 0; least < len(cured.steps[i].values)-1 && s.runsLeft > 0; {
			steps := slices.Clone(cured.steps)
			middle := (least + len(steps[i].values) - 1) / 2
			if least == 0 { // the smallest step is often enough
				middle = 0
			}
			steps[i].values = steps[i].values[:middle+1]
			a, err := s.try(ctx, steps)
			if err != nil {
				return nil, err
			}
			if s.works(a) {
				cured = a
			} else {
				least = middle + 1
			}
		}
	}
	return cured, nil
}

// describe takes nil if there is no cure.
func (s *search) describe(cured *attempt) {
	c := s.result
	c.Runs = c.AllowedRuns - uint32(s.runsLeft)
	c.TriedKeys = lists.Distinct(s.triedKeys)
	c.FixedKeys = lists.Distinct(s.fixedKeys)
	c.Before = outcomeOf(s.before)
	if cured == nil {
		c.After = outcomeOf(s.best().Trial)
		return
	}
	c.IsUnfinished = false
	c.After = outcomeOf(cured.Trial)
	c.After.PredictedLostPerYear = s.lostPerYear
	for _, set := range cured.Sets {
		key, _, _ := strings.Cut(set, "=")
		c.Changes = append(c.Changes, &pb.Cure_Change{Setting: set, Concerns: concernOf(cured.profile(), key)})
	}
}

func outcomeOf(t *Trial) *pb.Cure_Outcome {
	o := &pb.Cure_Outcome{LostDeliveries: uint64(t.App.Lost), Codes: codesOf(t)}
	if t.App.Lost < t.App.Offered {
		o.AppMeanMs = new(t.App.MeanMs)
	}
	return o
}

func codesOf(t *Trial) []string {
	return lists.Distinct(lists.Map(t.Findings, func(f verdict.Finding) string { return string(f.Code) }))
}
