package experiments

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/topology"
)

// A Loader loads configs that use code of your own. The zero Loader is what Load uses.
type Loader struct {
	Methods map[string]Method // further values of placement.method
	Sources map[string]Source // the values of traffic.source

	// AllowPrograms lets the runs start the config's placement.programs, which can do whatever you can.
	AllowPrograms bool
}

// A Method is a placement of your own.
type Method struct {
	// Version is part of the run ids. Change it whenever Place changes, or old runs are taken for new ones.
	Version string
	// Place returns Choose of the Candidates. It must give one answer to one problem, and may be
	// called from several goroutines at once. Its context ends at placement.time_limit.
	Place func(context.Context, Problem) ([]int, error)
}

// A Problem is what a Method is told. Nodes are numbered as in the Tree.
type Problem struct {
	Tree       *topology.Tree
	Model      *placement.Model
	IntervalMs float64 // between packets
	Choose     int     // how many servers to add to the sender and the Fixed ones
	Candidates []int   // the nodes that may be chosen
	Fixed      []int
	Forbidden  []int
	Seed       uint64 // of the repetition
}

// A Source is traffic of your own. It may be endless: traffic.duration or traffic.messages ends it.
type Source struct {
	// Version is part of the run ids, as a Method's is.
	Version string
	// Messages returns those of a repetition, in order of time. They are ranged over several times, also from
	// several goroutines at once, and must be the same each time.
	Messages func(seed uint64) iter.Seq[pgm.Message]
}

// Load is the function Load, with the Loader's own code.
func (l Loader) Load(name string, sets ...string) (*Experiment, error) {
	if err := l.check(); err != nil {
		return nil, err
	}
	l.Methods = maps.Clone(l.Methods)
	l.Sources = maps.Clone(l.Sources)
	e, err := l.open(name, "", sets)
	if err != nil {
		return nil, err
	}
	if len(e.first.Parts) == 0 {
		return e, e.makePlan()
	}
	return e, e.loadParts(sets)
}

func namesOf[T any](byName map[string]T) []string { return slices.Sorted(maps.Keys(byName)) }

func (l Loader) check() error {
	for _, name := range namesOf(l.Methods) {
		if err := config.CheckOwnName(name); err != nil {
			return fmt.Errorf("Loader.Methods: %w", err)
		}
		if l.Methods[name].Version == "" || l.Methods[name].Place == nil {
			return badinput.Errorf("Loader.Methods: %s needs a Version and a Place; give it both", name)
		}
	}
	for _, name := range namesOf(l.Sources) {
		if l.Sources[name].Version == "" || l.Sources[name].Messages == nil {
			return badinput.Errorf("Loader.Sources: %s needs a Version and Messages; give it both", name)
		}
	}
	return nil
}
