package config

import (
	"math"
	"slices"
	"strings"
	"sync"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// A Key is one setting of a config. The parser, its errors, completion, the labels of figures, tune's axes, the help
// and the docs all follow from its row. Each section has its rows in a file of its own.
type Key struct {
	Name string
	Help string
	// Default is written into the resolved config, and so into run ids. A key
	// added in a later release must leave it empty, or stored runs would be redone.
	Default   string
	Otherwise string // what holds without the key, in words, if it has no Default
	Use       Use

	// How figures name it when it is swept. Without a Label they use the Name.
	Label    string
	Phrasing Phrasing
	Unit     units.Unit // of a bare number
	On, Off  string     // stand for true, and for false or none

	value binding
}

// A Use says what a key acts on.
type Use uint8

// The uses. Only a key that DecidesResults is part of run ids, and can be swept.
const (
	DecidesResults Use = iota
	ChoosesRuns
	Presents
)

// A Phrasing says how a value stands with its key's label.
type Phrasing uint8

// The phrasings.
const (
	AfterLabel  Phrasing = iota // as in "link loss 1%"
	BeforeLabel                 // as in "100 nodes"
	Alone                       // as in "longpath"
)

// Keys are in the order in which they are applied and written. Callers must not change them.
var Keys = sync.OnceValue(func() []Key {
	return slices.Concat(
		generalKeys(),
		topologyKeys(),
		placementKeys(),
		trafficKeys(),
		protocolKeys(),
		exceptionKeys(),
		modelKeys(),
		presenting(outputKeys()),
		siteKeys(),
		presenting(plotKeys()),
	)
})

func presenting(keys []Key) []Key {
	for i := range keys {
		keys[i].Use = Presents
	}
	return keys
}

// Named returns a key with only that name if there is none, as for one of a later release.
func Named(name string) Key {
	if at := slices.IndexFunc(Keys(), func(k Key) bool { return k.Name == name }); at >= 0 {
		return Keys()[at]
	}
	return Key{Name: name}
}

// Names lists the keys.
func Names() []string {
	return lists.Map(Keys(), func(k Key) string { return k.Name })
}

// Takes says in words which values the key has.
func (k Key) Takes() string { return k.value.takes() }

// Words are the values that are a fixed choice.
func (k Key) Words() []string { return slices.Clone(k.value.words) }

// Quantity reads a value that is a number. A bare one is in the key's Unit.
func (k Key) Quantity(written string) (x float64, unit units.Unit, ok bool) {
	x, unit, ok = units.Quantity(written)
	if unit == units.None || unit == units.Packets {
		unit = k.Unit
	}
	return x, unit, ok
}

// Size is Quantity for any value that can be ranked: no limit is infinite, a switch 0 or 1, and a list its length.
func (k Key) Size(written string) (x float64, unit units.Unit, ok bool) {
	switch word := strings.ToLower(written); {
	case slices.Contains(k.value.unlimited, word):
		return math.Inf(1), k.Unit, true
	case word == "none", word == "false", word == "[]":
		return 0, k.Unit, true
	case word == "true":
		return 1, k.Unit, true
	case strings.HasPrefix(word, "["):
		return float64(1 + strings.Count(word, ", ")), k.Unit, true
	}
	return k.Quantity(written)
}

// A rivalry is a key, and those that a config may not use beside it.
type rivalry struct {
	key      string
	excludes []string
}

func rivalries() []rivalry {
	return slices.Concat(topologyRivalries(), trafficRivalries(), placementRivalries())
}

// rivalsOf lists the keys that contradict a key, from either side.
func rivalsOf(name string) []string {
	var rivals []string
	for _, r := range rivalries() {
		if r.key == name {
			rivals = append(rivals, r.excludes...)
		}
		if slices.Contains(r.excludes, name) {
			rivals = append(rivals, r.key)
		}
	}
	return rivals
}
