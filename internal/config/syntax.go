package config

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/bounds"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/sim"
)

// A syntax is how the values of a key are written.
type syntax[T any] struct {
	read      parser[T]
	noun      string   // such as "a time"; empty for a choice of words
	span      string   // such as "from 1 to 63". The bounds of the key's field, if it has any, come first
	words     []string // to choose from
	special   []string // words that stand for a value
	unlimited []string // those that lift a limit
}

// A binding is a syntax, and what its values set.
type binding struct {
	parse            func(value) (set func(*Settings), spelling string, err error)
	takes            func() string
	words, unlimited []string
}

// in binds the syntax to a field. If that is a scenario's, the bounds in its tag are the key's.
func (x syntax[T]) in(field func(*Settings) *T) binding {
	ofField := sync.OnceValues(func() (bounds.Bounds, bool) {
		s := new(Settings)
		return bounds.Of(&s.Scenario, field(s))
	})
	return x.bind(func(s *Settings, value T) { *field(s) = value }, ofField)
}

// by binds the syntax to a function, for a key that sets several fields.
func (x syntax[T]) by(set func(*Settings, T)) binding {
	return x.bind(set, func() (none bounds.Bounds, ok bool) { return none, false })
}

func (x syntax[T]) bind(set func(*Settings, T), ofField func() (bounds.Bounds, bool)) binding {
	takes := func() string {
		if b, ok := ofField(); ok {
			return x.describe(b.String())
		}
		return x.describe(x.span)
	}
	parse := func(v value) (func(*Settings), string, error) {
		parsed, spelling, err := x.read(v)
		b, isBounded := ofField()
		outside, isOutside := errors.AsType[outOfRange](err)
		if isOutside && (isBounded || !outside.overflow) || err == nil && isBounded && !bounds.Allow(b, parsed) {
			err = badinput.Errorf("%s is not allowed; write %s", v.quoted(), takes())
		}
		return func(s *Settings) { set(s, parsed) }, spelling, err
	}
	return binding{parse: parse, takes: takes, words: x.words, unlimited: x.unlimited}
}

func (x syntax[T]) describe(span string) string {
	if x.noun == "" {
		return strings.Join(x.words, ", ")
	}
	return strings.Join(append([]string{strings.TrimSpace(x.noun + " " + span)}, x.special...), ", or ")
}

// or lets any of some words stand for a special value. Users are offered the first.
func (x syntax[T]) or(special T, words ...string) syntax[T] {
	x.read = or(x.read, special, words...)
	x.special = append(slices.Clone(x.special), words[0])
	return x
}

// orUnlimited is or for words that lift a limit.
func (x syntax[T]) orUnlimited(special T, words ...string) syntax[T] {
	x.unlimited = words
	return x.or(special, words...)
}

func written[T any](noun string, read parser[T]) syntax[T] { return syntax[T]{noun: noun, read: read} }

func aText() syntax[string] { return written("a text", anyText) }

func aTime() syntax[sim.Time] { return written("a time", duration) }

func aRate() syntax[float64] { return written("a rate", rate) }

func someNodes() syntax[[]string] { return written("a list of nodes", many(anyText)) }

// anyCount is the upper end of a whole number that has no limit of its own.
const anyCount = math.MaxInt32

func whole(low, high int, unitNames ...string) syntax[int] {
	return syntax[int]{noun: "a whole number", read: count(low, high, unitNames...), span: spanOf(low, high)}
}

func somePackets(least int) syntax[int] { return whole(least, anyCount, "packet", "packets") }

func someMessages() syntax[int] { return whole(1, anyCount, "message", "messages") }

func someBytes() syntax[int] { return written("a size", size(1, anyCount)) }

func choice(words ...string) syntax[string] {
	read := one(func(s string) (string, error) { return suggest.OneOf(s, words...) }, strings.Clone)
	return syntax[string]{read: read, words: words}
}

// meaning converts what was read.
func meaning[T, U any](x syntax[T], convert func(T) U) syntax[U] {
	read := func(v value) (U, string, error) {
		parsed, spelling, err := x.read(v)
		return convert(parsed), spelling, err
	}
	return syntax[U]{read: read, noun: x.noun, span: x.span, words: x.words}
}

// someOf reads a list of a choice's words.
func someOf(x syntax[string]) syntax[[]string] {
	return syntax[[]string]{read: many(x.read), words: x.words}
}

// word reads one of some words. The first stands for the type's zero value.
func word[T ~string](zero string, others ...T) syntax[T] {
	words := append([]string{zero}, lists.Map(others, func(other T) string { return string(other) })...)
	return meaning(choice(words...), func(chosen string) T {
		if chosen == zero {
			return ""
		}
		return T(chosen)
	})
}

// either reads a switch that has a word for each side.
func either(off, on string) syntax[bool] {
	return meaning(choice(off, on), func(word string) bool { return word == on })
}

func aSwitch() syntax[bool] { return syntax[bool]{read: boolean, words: []string{"true", "false"}} }
