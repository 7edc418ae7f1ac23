// Package prose spells counts, fits text to a terminal, and keeps a user's text from steering it.
package prose

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Count sets the thousands apart.
func Count(x float64) string {
	const group = 3
	digits := strconv.FormatFloat(x, 'f', 0, 64)
	for at := len(digits) - group; at > 0; at -= group {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Counted gives a noun its number, and its plural.
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(float64(n)) + " " + noun
}

// Width counts the columns that a terminal gives a line.
func Width(line string) int { return uniseg.StringWidth(line) }

// OneLine turns each control character into a space.
func OneLine(text string) string { return Replace(text, unicode.IsControl, ' ') }

// Replace puts one character in place of each that is unwanted. A negative one drops them.
func Replace(text string, isUnwanted func(rune) bool, substitute rune) string {
	return strings.Map(func(r rune) rune {
		if isUnwanted(r) {
			return substitute
		}
		return r
	}, text)
}

// Shorten keeps a text to one line of some width.
func Shorten(text string, width int) string {
	text = OneLine(text)
	if Width(text) <= width {
		return text
	}
	var kept strings.Builder
	left := width - 1
	for letters := uniseg.NewGraphemes(text); letters.Next() && letters.Width() <= left; left -= letters.Width() {
		kept.WriteString(letters.Str())
	}
	return kept.String() + "…"
}

// Wrap breaks a text at its spaces, but not at those around a ±. A word that is too wide gets a line of its own,
// unless its script has wide letters and so no spaces.
func Wrap(text string, width int) []string {
	const glued = "\x00±\x00" // OneLine leaves no such character in the text
	var lines []string
	for word := range strings.FieldsSeq(strings.ReplaceAll(OneLine(text), " ± ", glued)) {
		word = strings.ReplaceAll(word, glued, " ± ")
		last := len(lines) - 1
		if last >= 0 && Width(lines[last])+1+Width(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, breakWide(word, width)...)
		}
	}
	return lines
}

func breakWide(word string, width int) []string {
	if Width(word) <= utf8.RuneCountInString(word) {
		return []string{word}
	}
	lines := []string{""}
	for letters := uniseg.NewGraphemes(word); letters.Next(); {
		if last := lines[len(lines)-1]; last != "" && Width(last)+letters.Width() > width {
			lines = append(lines, "")
		}
		lines[len(lines)-1] += letters.Str()
	}
	return lines
}
