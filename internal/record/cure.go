package record

import "strings"

// TellCure puts the cure of a finding into a sentence.
func TellCure(key, value string) string {
	list, field, _ := strings.Cut(key, ".")
	switch {
	case key == "":
		return "No single key cures it."
	case value == "":
		return "Cure: " + cureWithoutValue(key) + "."
	case list == "hosts":
		return "Cure: under hosts, set that receiver's " + field + " to " + value + "."
	case list == "links":
		return "Cure: under links, set each " + field + " to " + value + "."
	case key == "memory_limit": // what the rest of the run needs is not known
		return "Cure: set memory_limit to " + value + " or more, or offer less traffic."
	}
	return "Cure: set " + key + " to " + value + "."
}

func cureWithoutValue(key string) string {
	switch key {
	case "topology.loss":
		return "give that link a loss below 100%, in the network's file or with topology.loss"
	case "traffic.file":
		return "replay lighter traffic, or give the links more bandwidth"
	case "traffic.drain":
		return "set traffic.drain to a longer time"
	}
	return "change " + key
}
