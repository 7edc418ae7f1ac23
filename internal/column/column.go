// Package column is the one table of a run's figures. The CSV files, the labels of plots and tables, tune's
// reading of a short run, the help and the docs all follow from it.
package column

import (
	"math"
	"slices"
	"strings"
	"sync"

	"google.golang.org/protobuf/reflect/protoreflect"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A Column is a figure of a run.
type Column struct {
	Name  string
	Unit  units.Unit
	Kind  Kind
	Help  string
	Needs string // the key or method without which it is empty; "" if it needs at most a simulation

	Label  string // on an axis, without the unit. Method stands for the placement method
	Series string // beside others of its Quantity; the Label if empty
	// Quantity labels an axis that several columns share. All times share one without it.
	Quantity string

	Over           Population
	Tail           float64 // of a percentile: the share of its population that lies above it
	HighIsBetter   bool
	IsOfTheSlowest bool // a delay that the slowest receiver decides, and so at least the floor

	// measure gives NaN for an empty cell. Without it or derive, the job that makes the record sets the column.
	measure func(*pgm.Result) float64
	derive  func(*pb.Metrics) float64 // for a column that is not stored
}

// Method stands for the placement method in a column's words.
const Method = "METHOD"

// A Kind says where a figure comes from, and so what the length of a run does to it.
type Kind uint8

// The kinds.
const (
	Level     Kind = iota // measured, and about the same in a longer run, as a delay is
	Count                 // measured, and adds up
	LossCount             // adds up too, but may all belong to the end of a run
	Modelled              // by the paper's model, or counted on the tree
	Predicted
	Searched // measured by a search, in runs of its own
	Elapsed  // measured, and grows with the time that the sending takes
)

// A Population is what a delay is taken over, and so what may be missing from it.
type Population uint8

// The populations. The zero value is for any other figure.
const (
	CompletePackets Population = iota + 1
	Messages
)

// IsMeasured is false for what is known without a simulation, and so owes nothing to what was lost.
func (c Column) IsMeasured() bool { return c.Kind != Modelled && c.Kind != Predicted }

// IsOfSurvivors is true for a delay that leaves out what was lost, so that losing more can make it look better.
func (c Column) IsOfSurvivors() bool { return c.IsMeasured() && c.Unit == units.Milliseconds }

// LeastAbove is how many of a run's messages have to lie above a percentile for it to mean much.
const LeastAbove = 10

// NeedsMoreThan reports whether the column is a percentile for which a run of so many messages is too short.
// Deliveries do not count, as the receivers of one message often share its delay.
func (c Column) NeedsMoreThan(messages float64) bool {
	return c.Tail > 0 && units.Round(c.Tail*messages) < LeastAbove
}

// Meaning is the label, the help, and what the column needs.
func (c Column) Meaning() string {
	text := strings.ReplaceAll(c.Label, Method, "the method") + ": " + c.Help
	if c.Needs != "" {
		text += ". Only with " + c.Needs
	}
	return text
}

// IsStored is false for a column that is worked out from the others, for tables and plots.
func (c Column) IsStored() bool { return c.derive == nil }

// All has the columns of runs.csv in their order, and then those that are not stored. Callers must not change it.
var All = sync.OnceValue(func() []Column {
	return slices.Concat(
		makespans(), traffic(), lossCauses(), model(), gains(), later(), predictions(), latest(), derived())
})

// Stored are the first of All.
var Stored = sync.OnceValue(func() []Column {
	return All()[:slices.IndexFunc(All(), func(c Column) bool { return !c.IsStored() })]
})

var positions = sync.OnceValue(func() map[string]int {
	byName := map[string]int{}
	for i, c := range All() {
		byName[c.Name] = i
	}
	return byName
})

// Position is that in All.
func Position(name string) (at int, ok bool) {
	at, ok = positions()[name]
	return at, ok
}

// Named returns the zero Column for what is none.
func Named(name string) Column {
	if at, ok := Position(name); ok {
		return All()[at]
	}
	return Column{}
}

// Names lists those of some columns.
func Names(columns []Column) []string {
	return lists.Map(columns, func(c Column) string { return c.Name })
}

// fields has the record's field for each of Stored.
var fields = sync.OnceValue(func() []protoreflect.FieldDescriptor {
	all := new(pb.Metrics).ProtoReflect().Descriptor().Fields()
	return lists.Map(Stored(), func(c Column) protoreflect.FieldDescriptor {
		return all.ByName(protoreflect.Name(c.Name))
	})
})

// Values returns a run's figures in the order of All, with NaN for an empty cell. A missing run has nil metrics.
func Values(metrics *pb.Metrics) []float64 {
	if metrics == nil {
		metrics = new(pb.Metrics)
	}
	stored := metrics.ProtoReflect()
	values := make([]float64, len(All()))
	for i := range values {
		switch derive := All()[i].derive; {
		case derive != nil:
			values[i] = derive(metrics)
		case stored.Has(fields()[i]):
			values[i] = stored.Get(fields()[i]).Float()
		default:
			values[i] = math.NaN()
		}
	}
	return values
}

// Set stores a figure. One that is not finite stays empty, but for a delay of messages: it says that they never came.
func Set(metrics *pb.Metrics, name string, x float64) {
	at, ok := Position(name)
	if ok && !math.IsNaN(x) && (!math.IsInf(x, 0) || All()[at].Over == Messages) {
		metrics.ProtoReflect().Set(fields()[at], protoreflect.ValueOfFloat64(x))
	}
}

// Measure stores the figures that follow from a simulation's result alone.
func Measure(r *pgm.Result, metrics *pb.Metrics) {
	for _, c := range Stored() {
		if c.measure != nil {
			Set(metrics, c.Name, c.measure(r))
		}
	}
}
