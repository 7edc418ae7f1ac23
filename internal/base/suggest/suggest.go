// Package suggest finds what a user may have meant.
package suggest

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// Nearest returns the choice closest to word, or "" if none is close.
func Nearest(word string, choices []string) string {
	const longestWord = 100
	if len(word) > longestWord {
		return ""
	}
	best := ""
	mostEdits := max(2, len(word)/3)
	for _, choice := range choices {
		edits := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(choice))
		if edits <= mostEdits {
			best = choice
			mostEdits = edits - 1
		}
	}
	return best
}

// Remedy asks whether the nearest choice was meant. If none is close, it returns the other remedy.
func Remedy(word string, choices []string, otherwise string) string {
	if near := Nearest(word, choices); near != "" {
		return "did you mean " + near + "?"
	}
	return otherwise
}

// OneOf returns word in lower case if it is a choice, else an error that lists the choices.
func OneOf[T ~string](word T, choices ...T) (T, error) {
	lower := T(strings.ToLower(strings.TrimSpace(string(word))))
	if slices.Contains(choices, lower) {
		return lower, nil
	}
	names := lists.Map(choices, func(choice T) string { return string(choice) })
	hint := ""
	near := Nearest(string(word), names)
	if near != "" {
		hint = "; did you mean " + near + "?"
	}
	return "", badinput.Errorf("%s is not one of %s%s", badinput.Quote(string(word)), strings.Join(names, ", "), hint)
}
