package config

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/method"
)

const programsKey = "placement.programs"

// A Program is a placement method that the config brings along.
type Program struct {
	Command []string
	Files   []string // that it needs besides those in the command
	BySet   bool     // so its paths are relative to the working folder
}

// CheckOwnName refuses what cannot name a method of the user's own.
func CheckOwnName(name string) error {
	if slices.Contains(method.Names(), name) || name == autoMethod {
		return badinput.Errorf("%s is a built-in method; give yours another name", name)
	}
	if !regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`).MatchString(name) {
		return badinput.Errorf("%s cannot name a method; start with a letter, "+
			"and use up to 40 small letters, digits, - and _", badinput.Quote(name))
	}
	return nil
}

func programs(v value) (map[string]Program, string, error) {
	if v.shape != mapping {
		return nil, "", badinput.Errorf("%s has no name; write one such as {mine: [python3, mine.py]}", v.quoted())
	}
	all := map[string]Program{}
	for i, name := range v.names {
		if err := CheckOwnName(name); err != nil {
			return nil, "", err
		}
		if _, ok := all[name]; ok {
			return nil, "", badinput.Errorf("%s is given twice; remove one", name)
		}
		p, err := program(v.items[i])
		if err != nil {
			return nil, "", badinput.Errorf("%s: %w", name, err)
		}
		all[name] = p
	}
	return all, v.String(), nil
}

// program reads a command, or {command: ..., files: [...]}.
func program(v value) (Program, error) {
	p := Program{BySet: v.isBySet()}
	var err error
	if v.shape != mapping {
		p.Command, err = command(v)
		return p, err
	}
	for i, name := range v.names {
		switch name {
		case "command":
			p.Command, err = command(v.items[i])
		case "files":
			p.Files, _, err = many(someText)(v.items[i])
		default:
			_, err = suggest.OneOf(name, "command", "files")
		}
		if err != nil {
			return p, err
		}
	}
	if p.Command == nil {
		return p, badinput.Errorf("there is no command; add one such as command: [python3, mine.py]")
	}
	return p, nil
}

// command reads a list of words, or a line that splits at its spaces.
func command(v value) ([]string, error) {
	if strings.ContainsAny(v.text, "\"'`|&;<>$*~") {
		return nil, badinput.Errorf("no shell reads %s; write a list such as [python3, my script.py], "+
			"whose items are passed as they are", v.quoted())
	}
	words := strings.Fields(v.text)
	for _, item := range v.items {
		if item.shape != scalar || v.shape != list {
			return nil, badinput.Errorf("%s is not a list of words; write one such as [python3, mine.py]", v.quoted())
		}
		words = append(words, item.text)
	}
	if len(words) == 0 || words[0] == "" {
		return nil, badinput.Errorf("the command is empty; write one such as [python3, mine.py]")
	}
	return words, nil
}

func (c *Config) programNames() []string {
	if !c.has(programsKey) {
		return nil
	}
	var s Settings
	c.entries[programsKey].options[0].set(&s)
	return slices.Sorted(maps.Keys(s.Placement.Programs))
}

// fillProgram makes a config's one program its method, unless it names another.
func (c *Config) fillProgram() error {
	names := c.programNames()
	switch {
	case c.has("placement.method") || len(names) == 0:
		return nil
	case len(names) > 1:
		return c.errorAt(programsKey, "none of them is used; name one in placement.method, or sweep that key")
	}
	return c.put("placement.method", text(names[0], ""), false)
}

// checkMethods comes last, as a program may be named before it is given.
func (c *Config) checkMethods() error {
	for _, name := range c.programNames() {
		if slices.Contains(c.goMethods, name) {
			return c.errorAt(programsKey, "%s is also a Go function; rename one of them", name)
		}
	}
	if !c.has("placement.method") {
		return nil
	}
	known := slices.Concat(method.Names(), []string{autoMethod}, c.programNames(), c.goMethods)
	for _, o := range c.entries["placement.method"].options {
		if _, err := suggest.OneOf(o.value.text, known...); err != nil {
			return o.value.errorf("placement.method", "%w (your own go under %s)", err, programsKey)
		}
	}
	return nil
}
