package format

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// This file keeps one rule for all readers: whatever looks like a delay, a loss
// or a bandwidth is used, or else named in a notice.

// wordsOf splits a name such as "avgRTT_ms" into lower-case words.
func wordsOf(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// looksLikeQuantity reports whether a name may stand for a delay, a loss or a bandwidth.
func looksLikeQuantity(name string) bool {
	words := wordsOf(name)
	if containsAny(strings.Join(words, ""), "delay", "laten", "rtt", "roundtrip", "jitter", "loss", "drop",
		"bandwidth", "capacit", "throughput", "goodput", "speed", "bitrate", "errorrate", "reliab", "bps", "queue") {
		return true
	}
	short := []string{
		"ping", "lag", "owd", "ms", "msec", "usec", "µs", "lost", "plr", "pdr", "ber", "bw", "cap", "rate",
	}
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(short, word) })
}

// holdsQuantity reports whether a text such as a label holds a time, a rate or a percentage.
func holdsQuantity(text string) bool {
	if strings.HasPrefix(text, "{") {
		return looksLikeQuantity(text)
	}
	for {
		at := strings.IndexAny(text, digits)
		if at < 0 {
			return false
		}
		text = strings.TrimLeft(text[at:], digits)
		text = strings.TrimPrefix(text, " ")
		rest := strings.TrimLeftFunc(text, unicode.IsLetter)
		if strings.HasPrefix(text, "%") || isTimeOrRate(text[:len(text)-len(rest)]) {
			return true
		}
		text = rest
	}
}

// isTimeOrRate leaves out single letters, which follow numbers in all kinds of names.
func isTimeOrRate(unit string) bool {
	if len(unit) < 2 {
		return false
	}
	_, isTime := units.MsPer(unit)
	_, isRate := units.BpsPer(unit)
	return isTime || isRate
}

// An owner is what an attribute describes.
type owner string

const (
	ofLinks  owner = "links"
	ofNodes  owner = "nodes"
	ofGraph  owner = "the graph"
	ofScript owner = "the script"
)

type unusedName struct {
	name  string
	owner owner
}

// setAside remembers something for the notice of what is not used.
func (b *builder) setAside(name string, of owner) {
	const mostRemembered = 1000
	key := unusedName{name: name, owner: of}
	if !b.isUnused[key] && len(b.unused) < mostRemembered {
		b.isUnused[key] = true
		b.unused = append(b.unused, key)
	}
}

func (b *builder) noteUnused() {
	namesOf := func(of owner) []string {
		owned := lists.Filter(b.unused, func(u unusedName) bool { return u.owner == of })
		return lists.Map(owned, func(u unusedName) string { return u.name })
	}
	b.Unused = append(b.Unused, namesOf(ofLinks)...)
	var groups []string
	for _, of := range []owner{ofLinks, ofNodes, ofGraph} {
		if names := namesOf(of); len(names) > 0 {
			groups = append(groups, quotedList(names, mostNamesShown)+" of "+string(of))
		}
	}
	if len(groups) > 0 {
		b.note("not used, though they may be delays, losses or bandwidths: %s", strings.Join(groups, ", and "))
	}
	if names := namesOf(ofScript); len(names) > 0 {
		b.note("not used, though they change links or routes: %s of the script (a config's links can have "+
			"values, queues and outages)", quotedList(names, mostNamesShown))
	}
}

const (
	mostNamesShown = 20
	mostNodesShown = 5
)

// quotedList names the first few, and counts the rest.
func quotedList(names []string, most int) string {
	quoted := lists.Map(names[:min(len(names), most)], badinput.Quote)
	list := strings.Join(quoted, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}
