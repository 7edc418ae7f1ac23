package study

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/results"
)

// Up to this many missing runs are named one by one.
const mostNamedRuns = 10

// Of more than that, this many groups are shown.
const mostGroups = 5

// DescribeMissing says in a few lines which runs a folder lacks, and how to get them.
func DescribeMissing(dir string, summary *results.Summary) []string {
	missing := summary.Missing
	if len(missing) == 0 {
		return nil
	}
	folder := filepath.Clean(dir) + string(filepath.Separator) // so that it cannot pass for a shipped experiment
	last := fmt.Sprintf("%d runs are missing and %d finished; to do the rest: pgmsim run %s",
		len(missing), summary.Finished, folder)
	if len(missing) > mostNamedRuns {
		lines := append(byReason(missing), byPoint(missing)...)
		return append(lines, "to list every run as done or missing: pgmsim run "+folder+" --dry-run", last)
	}
	lines := lists.Map(missing, func(run results.MissingRun) string { return "missing run " + run.String() })
	return append(lines, last)
}

// groupBy puts the largest group first.
func groupBy(runs []results.MissingRun, key func(results.MissingRun) string) [][]results.MissingRun {
	groups := lists.GroupBy(runs, key)
	slices.SortStableFunc(groups, func(a, b []results.MissingRun) int { return len(b) - len(a) })
	return groups
}

func byReason(missing []results.MissingRun) []string {
	groups := groupBy(missing, func(run results.MissingRun) string { return run.Why })
	return lists.Map(groups, func(group []results.MissingRun) string {
		return fmt.Sprintf("%d missing, such as %s", len(group), group[0])
	})
}

func byPoint(missing []results.MissingRun) []string {
	groups := groupBy(missing, func(run results.MissingRun) string { return run.Point })
	var lines []string
	rest := len(missing)
	for _, group := range groups[:min(len(groups), mostGroups)] {
		point := cmp.Or(group[0].Point, "the config")
		lines = append(lines, fmt.Sprintf("%s lacks %d: %s", point, len(group), repetitionsOf(group)))
		rest -= len(group)
	}
	if rest > 0 {
		lines = append(lines, fmt.Sprintf("%d more sweep points lack %d in all", len(groups)-mostGroups, rest))
	}
	return lines
}

// repetitionsOf joins neighbours, as in "repetitions 0, 4..9". The runs are in rising order.
func repetitionsOf(runs []results.MissingRun) string {
	if len(runs) == 1 {
		return fmt.Sprint("repetition ", runs[0].Repetition)
	}
	var spans []string
	for len(runs) > 0 && len(spans) < mostGroups {
		first := runs[0].Repetition
		length := 1
		for length < len(runs) && runs[length].Repetition == first+length {
			length++
		}
		span := strconv.Itoa(first)
		if length > 1 {
			span += ".." + strconv.Itoa(first+length-1)
		}
		spans = append(spans, span)
		runs = runs[length:]
	}
	if len(runs) > 0 {
		spans = append(spans, "and others")
	}
	return "repetitions " + strings.Join(spans, ", ")
}
