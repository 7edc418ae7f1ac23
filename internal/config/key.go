package config

import (
	"slices"
	"sync"
)

// A key is one setting of a config. Each section has its keys in a file of its own.
type key struct {
	name string
	// fallback is written into the resolved config, and so into run ids. A key
	// added in a later release must leave it empty, or stored runs would be redone.
	fallback string
	parse    func(value) (set func(*Settings), spelling string, err error)
	choices  []string // of a key whose values are a fixed choice
	// decidesResults is false for a key that only says what to do with them.
	decidesResults bool
}

// newKey makes a key whose parsed value goes to a field of the settings.
func newKey[T any](name, fallback string, read parser[T], field func(*Settings) *T) key {
	k := settingKey(name, read, func(s *Settings, x T) { *field(s) = x })
	k.fallback = fallback
	return k
}

// settingKey makes a key, with no fallback, whose parsed value a function applies.
func settingKey[T any](name string, read parser[T], set func(*Settings, T)) key {
	parse := func(v value) (func(*Settings), string, error) {
		x, spelling, err := read(v)
		return func(s *Settings) { set(s, x) }, spelling, err
	}
	return key{name: name, parse: parse, decidesResults: true}
}

// inert marks a key that changes no result. It stays out of run ids, and cannot be swept.
func (k key) inert() key {
	k.decidesResults = false
	return k
}

// keys are in the order in which they are applied and written.
var keys = sync.OnceValue(func() []key {
	return slices.Concat(
		generalKeys(),
		topologyKeys(),
		placementKeys(),
		roleKeys(),
		trafficKeys(),
		messageKeys(),
		replayKeys(),
		protocolKeys(),
		dropKeys(),
		hostKeys(),
		modelKeys(),
		outputKeys(),
		plotKeys(),
	)
})

// Names lists the keys.
func Names() []string {
	var names []string
	for _, k := range keys() {
		names = append(names, k.name)
	}
	return names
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
