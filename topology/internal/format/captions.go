package format

import (
	"slices"
	"strings"

	"pgmsim/internal/base/units"
)

// This file finds what a matrix holds, from the words around it.

// captions returns the texts that may say what a matrix holds, the nearest first.
func (s *shape) captions(names []string) []string {
	titles := slices.Clone(s.titles)
	slices.Reverse(titles)
	return slices.Concat([]string{s.matrix.corner}, titles, s.comments, names)
}

// quantityOf returns what the first caption that names a quantity names. It has no meaning if none does.
func quantityOf(captions []string) field {
	for _, caption := range captions {
		words := wordsOf(caption)
		text := strings.Join(words, " ")
		isWord := func(word string) bool { return slices.Contains(words, word) }
		isLoss := containsAny(text, "loss", "error", "probab", "reliab", "availab") ||
			slices.ContainsFunc([]string{"drop", "drops", "ber", "plr", "pdr"}, isWord)
		switch {
		case containsAny(text, "one way", "oneway"), isWord("owd"):
			return field{name: caption, meaning: delay}
		case containsAny(text, "rtt", "round trip", "roundtrip"):
			return field{name: caption, meaning: delay, roundTrip: true}
		case isLoss && !containsAny(text, "delay", "laten", "lossless"):
			return field{name: caption, meaning: loss}
		case isWord("ping"), isWord("pings"):
			return field{name: caption, meaning: delay, roundTrip: true}
		case containsAny(text, "delay", "laten"):
			return field{name: caption, meaning: delay}
		case containsAny(text, "bandwidth", "capacit", "throughput", "traffic", "demand", "jitter", "bps"),
			isWord("bw"), containsAny(text, "bit rate", "bitrate", "data rate"):
			return field{name: caption, meaning: bandwidth}
		case isWord("km"):
			return field{name: caption, meaning: distanceKm}
		case containsAny(text, "distance", "weight", "cost", "adjacency"):
			return field{name: caption, meaning: weight}
		}
	}
	return field{}
}

// givesNoDelays reports whether the cells are losses, rates or the like.
func (f field) givesNoDelays() bool { return f.meaning == loss || f.meaning == bandwidth }

// timeUnitOf finds a unit in captions such as "RTT (us)".
func timeUnitOf(captions []string) float64 {
	for _, caption := range captions {
		for _, word := range wordsOf(caption) {
			// These could as well be a country, a letter or a minimum.
			isMarked := containsAny(caption, "("+word+")", "["+word+"]", "in "+word, "_"+word)
			isDoubtful := isWordOf(word, "us", "s", "ns") && !isMarked
			factor, ok := units.MsPer(word)
			if ok && factor <= units.MsPerSecond && !isDoubtful {
				return factor
			}
		}
	}
	return 0
}
