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
	if len(word) > 100 {
		return ""
	}
	best, least := "", max(2, len(word)/3)+1
	for _, choice := range choices {
		if d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(choice)); d < least {
			best, least = choice, d
		}
	}
	return best
}

// OneOf returns word in lower case if it is a choice, else an error that lists the choices.
func OneOf(word string, choices ...string) (string, error) {
	if lower := strings.ToLower(strings.TrimSpace(word)); slices.Contains(choices, lower) {
		return lower, nil
	}
	hint := ""
	if near := Nearest(word, choices); near != "" {
		hint = "; did you mean " + near + "?"
	}
	return "", badinput.Errorf("%s is not one of %s%s", badinput.Quote(word), strings.Join(choices, ", "), hint)
}
