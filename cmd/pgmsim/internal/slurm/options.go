package slurm

import (
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
)

// An option is one of a user's options for sbatch.
type option struct {
	name  string // its long name if it is a known one, and else empty
	value string
	words []string // as sbatch takes it
}

// A known option is one that bears on the jobs as a whole.
type known struct {
	name     string
	shortest string // the shortest abbreviation that sbatch takes
	letter   byte
	isSwitch bool
}

func knownOptions() []known {
	return []known{
		{name: "array", shortest: "ar", letter: 'a'},
		{name: "clusters", shortest: "cluster", letter: 'M'},
		{name: "cpus-per-task", shortest: "cpus-per-t", letter: 'c'},
		{name: "mem", shortest: "mem"},
		{name: "mem-per-cpu", shortest: "mem-per-c"},
		{name: "quiet", shortest: "qui", letter: 'Q', isSwitch: true},
		{name: "test-only", shortest: "te", isSwitch: true},
		{name: "wait", shortest: "wait", letter: 'W', isSwitch: true},
		{name: "wrap", shortest: "wr"},
	}
}

// switchLetters are the short options without a value. They may share a word, as in -Hv.
const switchLetters = "hHOQsvVW"

// parseOptions reads words as getopt does, as far as it takes to find the known options.
func parseOptions(words []string) []option {
	var options []option
	words = slices.Clone(words)
	for len(words) > 0 {
		word := words[0]
		if len(word) > 2 && word[0] == '-' && strings.IndexByte(switchLetters, word[1]) >= 0 {
			words = slices.Replace(words, 0, 1, word[:2], "-"+word[2:])
			continue
		}
		o, takesNext := parseWord(word)
		o.words = []string{word}
		if takesNext && len(words) > 1 {
			o.value = words[1]
			o.words = append(o.words, o.value)
		}
		options = append(options, o)
		words = words[len(o.words):]
	}
	return options
}

// parseWord also reports whether the option's value is the next word.
func parseWord(word string) (o option, takesNext bool) {
	if long, ok := strings.CutPrefix(word, "--"); ok {
		name, value, hasValue := strings.Cut(long, "=")
		for _, k := range knownOptions() {
			if strings.HasPrefix(name, k.shortest) && strings.HasPrefix(k.name, name) {
				return option{name: k.name, value: value}, !k.isSwitch && !hasValue
			}
		}
		return option{}, false
	}
	if len(word) < 2 || word[0] != '-' {
		return option{}, false
	}
	letter := word[1]
	k, _ := lists.Find(knownOptions(), func(k known) bool { return k.letter == letter })
	o = option{name: k.name, value: word[2:]}
	const valueIsOptional = 'k'
	needsValue := strings.IndexByte(switchLetters, letter) < 0 && letter != valueIsOptional
	return o, needsValue && o.value == ""
}

// lookUp returns the value of an option. As for sbatch, the last one counts.
func lookUp(options []option, name string) (value string, ok bool) {
	for _, o := range slices.Backward(options) {
		if o.name == name {
			return o.value, true
		}
	}
	return "", false
}

// wordsWithout returns the words of all options but some.
func wordsWithout(options []option, names ...string) []string {
	var words []string
	for _, o := range options {
		if !slices.Contains(names, o.name) {
			words = append(words, o.words...)
		}
	}
	return words
}
