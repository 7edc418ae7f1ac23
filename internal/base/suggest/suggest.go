// Package suggest finds what a user may have meant.
package suggest

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"pgmsim/internal/base/badinput"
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

// OneOf returns word in lower case if it is a choice, else an error that lists the choices.
func OneOf(word string, choices ...string) (string, error) {
	lower := strings.ToLower(strings.TrimSpace(word))
	if slices.Contains(choices, lower) {
		return lower, nil
	}
	hint := ""
	near := Nearest(word, choices)
	if near != "" {
		hint = "; did you mean " + near + "?"
	}
	return "", badinput.Errorf("%s is not one of %s%s", badinput.Quote(word), strings.Join(choices, ", "), hint)
}
