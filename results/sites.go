package results

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
)

// A site is a part of the tree, such as a data centre. Unless the config lists the sites, a receiver's is
// told from the names, or else from the delays.

const mostSites = 24

// siteNames has the site of each receiver, or is nil.
func (t *sameTree) siteNames() []string {
	if t.listed != nil {
		return t.listed
	}
	return sitesByName(t.ids)
}

// sitesByName gives each receiver its site, or returns nil if no part of the names divides them into a few.
func sitesByName(ids []string) []string {
	rules := []func(id string) string{
		func(id string) string { return leadingFields(id, 1) }, // ny4-h01
		func(id string) string { return leadingFields(id, 2) }, // dc-ny4-h01
		domain,         // h01.ny4.example
		leadingLetters, // london7
	}
	for _, rule := range rules {
		sites := lists.Map(ids, func(id string) string { return cmp.Or(rule(id), id) })
		if areFew(sites) {
			return sites
		}
	}
	return nil
}

const separators = "-_./: "

func leadingFields(id string, fields int) string {
	for i, r := range id {
		if strings.ContainsRune(separators, r) {
			fields--
		}
		if fields == 0 {
			return id[:i]
		}
	}
	return id
}

func domain(id string) string {
	_, after, _ := strings.Cut(id, ".")
	if !strings.ContainsFunc(after, unicode.IsLetter) { // the end of an address is no domain
		return ""
	}
	return after
}

func leadingLetters(id string) string {
	end := strings.IndexFunc(id, unicode.IsDigit)
	if end < 0 {
		return id
	}
	return strings.TrimRight(id[:end], separators)
}

// areFew reports whether there are several sites, with two receivers to a site on average.
func areFew(sites []string) bool {
	count := len(lists.Distinct(sites))
	return count > 1 && count <= min(mostSites, len(sites)/2)
}

// sitesByDelay starts a new site wherever the receivers' expected delays have a wide gap.
func sitesByDelay(delaysMs []float64) []string {
	const wideGap = 1.5 // as a factor
	var startsMs []float64
	var names []string
	sorted := slices.Sorted(slices.Values(delaysMs))
	for i, ms := range sorted {
		if i > 0 && ms <= wideGap*sorted[i-1] {
			continue
		}
		name := "from " + units.Time(ms, 2) + " away"
		if isInfinite(ms) {
			name = "cut off"
		}
		startsMs = append(startsMs, ms)
		names = append(names, name)
	}
	sites := lists.Map(delaysMs, func(ms float64) string {
		at, isStart := slices.BinarySearch(startsMs, ms)
		if !isStart {
			at--
		}
		return names[max(at, 0)]
	})
	if !areFew(sites) {
		return nil
	}
	return sites
}
