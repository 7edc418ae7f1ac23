// Package method is the one registry of the ways to place servers, behind both place and run.
package method

import (
	"context"
	"slices"
	"time"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/method/search"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// A Request asks for servers on a tree.
type Request struct {
	placement.Request // its Method is not used
	Model             *placement.Model
	Scenario          pgm.Scenario // with the model's tree. Only a method that UsesScenario reads the rest

	Objective     predict.Objective
	BudgetPackets int           // of a search
	JudgesWhole   bool          // likewise
	TimeLimit     time.Duration // for a method of the user's own

	Workers  int                 // all cores if 0; the answer does not depend on it
	Progress func(share float64) // may be nil
}

// An Answer has the servers, and what the method learnt on the way.
type Answer struct {
	Servers []int              // the sender, the fixed ones, then the chosen ones
	Found   *search.Found      // by a search
	Placed  *predict.Placement // by the prediction
}

// A Method is a way to place servers.
type Method struct {
	Name string
	Help string
	// IgnoresCount is true if it places its own number of servers.
	IgnoresCount bool
	// UsesScenario is true if it minimises an objective under the protocol and the traffic.
	UsesScenario bool

	place func(context.Context, Request) (Answer, error) // nil for one of package placement
	check func(Request) error                            // may be nil
}

// The methods that others treat apart, as they have flags or figures of their own.
const (
	Predicted = "predicted"
	Search    = "search"
)

// Builtin lists the methods. A new one that is not package placement's needs a function to place by.
func Builtin() []Method {
	return []Method{
		{Name: "none", IgnoresCount: true, Help: "no server but the sender and the fixed ones"},
		{Name: "random", Help: "at random, by the seed"},
		{Name: "maxdelay", Help: "on the candidates with the heaviest link to a child"},
		{Name: "maxdegree", Help: "on the candidates with the most children"},
		{Name: "longpath", Help: "one at a time, on the path to the slowest receiver, above its heaviest link. " +
			"If that path is full it takes the next slowest, where the paper's loop would never end"},
		{Name: "optimal", Help: "for the least model makespan, exactly"},
		{Name: Predicted, UsesScenario: true, Help: "for the least predicted objective",
			place: byPrediction, check: checkPredictable},
		{Name: Search, UsesScenario: true, Help: "for the least measured objective", place: bySearch},
		{Name: "all", IgnoresCount: true, Help: "on every candidate"},
	}
}

// Names lists those of Builtin.
func Names() []string {
	return lists.Map(Builtin(), func(m Method) string { return m.Name })
}

// Named returns one of Builtin.
func Named(name string) (m Method, ok bool) {
	return lists.Find(Builtin(), func(m Method) bool { return m.Name == name })
}

// IsOfTheModel is true if package placement has the method. It then answers at once, for any number of servers.
func (m Method) IsOfTheModel() bool { return m.place == nil }

// By is the request as package placement takes it, for one of its methods.
func (r Request) By(method placement.Method) placement.Request {
	r.Method = method
	return r.Request
}

// Check finds the bad input that it can without placing.
func (m Method) Check(r Request) error {
	checkAs := placement.Method(m.Name)
	if !m.IsOfTheModel() {
		checkAs = placement.LongPath // which has the rules that all methods share
	}
	if err := r.Model.Check(r.By(checkAs)); err != nil || m.check == nil {
		return err
	}
	return m.check(r.withoutServerFailures())
}

// Place chooses the servers.
func (m Method) Place(ctx context.Context, r Request) (Answer, error) {
	if !m.IsOfTheModel() {
		return m.place(ctx, r.withoutServerFailures())
	}
	servers, err := r.Model.Place(r.By(placement.Method(m.Name)))
	return Answer{Servers: servers}, err
}

// withoutServerFailures keeps from a method which of its servers will fail, as it would then place none there.
func (r Request) withoutServerFailures() Request {
	isOfARepairer := func(f pgm.Failure) bool { return slices.Contains(r.Scenario.Repairers, f.Node) }
	r.Scenario.Failures = lists.Filter(r.Scenario.Failures, isOfARepairer)
	return r
}
