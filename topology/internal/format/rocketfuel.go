package format

import (
	"strings"

	"pgmsim/internal/base/prose"
)

func parseRocketfuelLatencies(b *builder, text string) {
	parseRocketfuel(b, text, field{meaning: delay, factor: 1})
}

func parseRocketfuelWeights(b *builder, text string) {
	b.note("the numbers are read as routing weights (if they are delays in ms, set topology.format or --input-format " +
		"to rocketfuel-latencies)")
	parseRocketfuel(b, text, field{meaning: weight})
}

func parseRocketfuel(b *builder, text string, number field) {
	for w := range b.rows(text) {
		weightedLink(b, w, number)
	}
	// Rocketfuel writes both directions. A look-alike list need not.
	paired := 0
	for group := range b.Repeats() {
		if !b.HasBothOrders(group) {
			continue
		}
		paired += len(group)
		for _, i := range group {
			b.Links[i].OneWay = true
		}
	}
	if paired < len(b.Links) {
		b.note("a link that is written in one direction only is read as going both ways")
	}
}

// parseRocketfuelMap reads a .cch file: "id @place ... -> <neighbour> {outsider} =name".
func parseRocketfuelMap(b *builder, text string) {
	outsiders := 0
	for w := range b.rows(text) {
		if w[0][0] == '-' || len(w) < 2 {
			outsiders++
			continue
		}
		b.node(w[0], attrAs(label, strings.TrimPrefix(w[1], "@")))
		for _, word := range w[2:] {
			if word[0] == '<' {
				b.link(w[0], strings.Trim(word, "<>"), unsaid)
			}
		}
	}
	if outsiders > 0 {
		b.note("left out %s of other networks", prose.Counted(outsiders, "router"))
	}
}
