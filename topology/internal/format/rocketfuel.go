package format

import "strings"

func parseRocketfuelLatencies(b *builder, text string) error {
	return parseRocketfuel(b, text, field{meaning: delay, factor: 1})
}

func parseRocketfuelWeights(b *builder, text string) error {
	b.note("the numbers are read as routing weights (if they are delays in ms, set topology.format or --input-format " +
		"to rocketfuel-latencies)")
	return parseRocketfuel(b, text, field{meaning: weight})
}

func parseRocketfuel(b *builder, text string, number field) error {
	if err := eachRow(b, text, func(w []string) error { return weightedLink(b, w, bothWays, number) }); err != nil {
		return err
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
	return nil
}

// parseRocketfuelMap reads a .cch file: "id @place ... -> <neighbour> {outsider} =name".
func parseRocketfuelMap(b *builder, text string) error {
	outsiders := 0
	err := eachRow(b, text, func(w []string) error {
		if w[0][0] == '-' || len(w) < 2 {
			outsiders++
			return nil
		}
		if err := b.node(w[0], attrAs(label, strings.TrimPrefix(w[1], "@"))); err != nil {
			return err
		}
		for _, word := range w[2:] {
			if word[0] != '<' {
				continue
			}
			if err := b.link(w[0], strings.Trim(word, "<>"), unsaid); err != nil {
				return err
			}
		}
		return nil
	})
	if outsiders > 0 {
		b.note("left out %s of other networks", counted(outsiders, "router"))
	}
	return err
}
