package config

import (
	"strconv"
	"strings"

	"pgmsim/internal/base/suggest"
)

// Choices returns every key, with its values if they are a fixed choice.
func Choices() map[string][]string {
	all := map[string][]string{}
	for _, k := range keys() {
		all[k.name] = k.choices
	}
	all["plot.y"] = columns() // too slow to list whenever the keys are made
	return all
}

// A menu is a parser, and the words that a user is offered for it.
type menu[T any] struct {
	read  parser[T]
	words []string
}

// menuKey is newKey for a value from a menu.
func menuKey[T any](name, fallback string, m menu[T], field func(*Settings) *T) key {
	return newKey(name, fallback, m.read, field).offering(m.words)
}

func (k key) offering(words []string) key {
	k.choices = words
	return k
}

func choice(words ...string) menu[string] {
	read := one(func(s string) (string, error) { return suggest.OneOf(s, words...) }, strings.Clone)
	return menu[string]{read: read, words: words}
}

// meaning converts the word that was chosen.
func meaning[T any](m menu[string], convert func(string) T) menu[T] {
	return menu[T]{read: as(m.read, convert), words: m.words}
}

// someOf reads a list of a menu's words.
func someOf(m menu[string]) menu[[]string] { return menu[[]string]{read: many(m.read), words: m.words} }

// word reads one of some words. The first stands for the type's zero value.
func word[T ~string](zero string, others ...T) menu[T] {
	words := []string{zero}
	for _, other := range others {
		words = append(words, string(other))
	}
	return meaning(choice(words...), func(chosen string) T {
		if chosen == zero {
			return ""
		}
		return T(chosen)
	})
}

// either reads a switch that has a word for each side.
func either(off, on string) menu[bool] {
	return meaning(choice(off, on), func(word string) bool { return word == on })
}

func trueOrFalse() menu[bool] { return menu[bool]{read: boolean, words: []string{"true", "false"}} }

func negated(m menu[bool]) menu[bool] {
	return menu[bool]{read: as(m.read, func(on bool) bool { return !on }), words: m.words}
}

func boolean(v value) (bool, string, error) {
	return one(func(s string) (bool, error) {
		word, err := suggest.OneOf(s, "true", "false", "yes", "no", "on", "off")
		return word == "true" || word == "yes" || word == "on", err
	}, strconv.FormatBool)(v)
}
