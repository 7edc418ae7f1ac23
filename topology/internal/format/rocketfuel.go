package format

import "strings"

func parseRocketfuelLatencies(b *builder, text string) error {
	return parseRocketfuel(b, text, field{role: delay, factor: 1})
}

func parseRocketfuelWeights(b *builder, text string) error {
	b.note("the numbers are read as routing weights (if they are delays in ms, set topology.format or --input-format " +
		"to rocketfuel-latencies)")
	return parseRocketfuel(b, text, field{role: weight})
}

func parseRocketfuel(b *builder, text string, number field) error {
	if err := eachRow(b, text, func(w []string) error { return weightedLink(b, w, true, number) }); err != nil {
		return err
	}
	// Rocketfuel writes both directions. A look-alike list that never does is undirected.
	written := make(map[[2]int32]bool)
	for _, l := range b.Links {
		if written[[2]int32{l.To, l.From}] {
			return nil
		}
		written[[2]int32{l.From, l.To}] = !l.IsLoop()
	}
	b.note("no link is written in both directions, so each is read as going both ways")
	for i := range b.Links {
		b.Links[i].OneWay = false
	}
	return nil
}

// parseRocketfuelMap reads a .cch file: "id @place ... -> <neighbour> {outsider} =name".
func parseRocketfuelMap(b *builder, text string) error {
	return eachRow(b, text, func(w []string) error {
		if w[0][0] == '-' || len(w) < 2 { // a router of another network
			return nil
		}
		if err := b.node(w[0], attrAs(label, strings.TrimPrefix(w[1], "@"))); err != nil {
			return err
		}
		for _, word := range w[2:] {
			if word[0] != '<' {
				continue
			}
			if err := b.link(w[0], strings.Trim(word, "<>"), false); err != nil {
				return err
			}
		}
		return nil
	})
}
