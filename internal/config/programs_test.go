package config

import (
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestPrograms(t *testing.T) {
	const text = `placement:
  method: a
  programs:
    a: python3  a.py
    b: [sh, my b.sh, ""]
    c: {command: c, files: [x, y]}
    d: old
placement.programs.e: e`
	expect(t, "programs", Must(parse(text, "placement.programs.d=new")).Point(0).Placement.Programs, map[string]Program{
		"a": {Command: []string{"python3", "a.py"}},
		"b": {Command: []string{"sh", "my b.sh", ""}},
		"c": {Command: []string{"c"}, Files: []string{"x", "y"}},
		"d": {Command: []string{"new"}, BySet: true},
		"e": {Command: []string{"e"}},
	})
}

func TestBadPrograms(t *testing.T) {
	for programs, want := range map[string]string{
		"[a]":                          "has no name",
		"{longpath: a}":                "is a built-in method",
		"{auto: a}":                    "is a built-in method",
		"{Mine: a}":                    "cannot name a method",
		"{a: a, a: b}":                 "a is given twice",
		"{a: a, b: b}":                 "none of them is used",
		"{a: a | b}":                   "a: no shell reads",
		"{a: [[b]]}":                   "is not a list of words",
		"{a: {command: {b: c}}}":       "is not a list of words",
		"{a: []}":                      "the command is empty",
		"{a: ['', b]}":                 "the command is empty",
		"{a: {files: b}}":              "there is no command",
		"{a: {command: a, file: b}}":   "did you mean files?",
		"{a: {command: a, files: ''}}": "is empty",
	} {
		refuses(t, "placement.programs: "+programs, want)
	}
	refuses(t, "placement.programs: {a: a}\nplacement.programs.a: b", "a is given twice")
	refuses(t, "sweep.placement.method: [all, optiml]", "did you mean optimal? (your own go under placement.programs)")
	expect(t, "a name of 40 letters", CheckOwnName(strings.Repeat("a", 40)), nil)
	expectRefusal(t, "a name of 41", CheckOwnName(strings.Repeat("a", 41)), "up to 40")
}

func TestAGoFunctionIsAMethodToo(t *testing.T) {
	c := Must(Parse("c.yaml", []byte("placement.method: mine"), "c", nil, "mine"))
	expect(t, "method", c.Point(0).Placement.Method, "mine")
	_, err := Parse("c.yaml", []byte("placement.programs.mine: a"), "c", nil, "mine")
	expectRefusal(t, "a program of its name", err, "mine is also a Go function")
}
