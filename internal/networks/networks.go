// Package networks has the topology files that are built in.
package networks

import (
	"embed"
	"io/fs"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// Prefix stands before the name of a built-in file, so that none is taken for a user's.
const Prefix = "shipped:"

//go:embed *.csv
var files embed.FS

// IsShipped reports whether a name asks for a built-in file.
func IsShipped(name string) bool { return strings.HasPrefix(name, Prefix) }

// Read returns the content of a file whose name has the Prefix.
func Read(name string) ([]byte, error) {
	content, err := files.ReadFile(strings.TrimPrefix(name, Prefix))
	if err != nil {
		all, _ := fs.Glob(files, "*")
		names := lists.Map(all, func(file string) string { return Prefix + file })
		return nil, badinput.Errorf("%s is no shipped network; use one of %s",
			badinput.Quote(name), strings.Join(names, ", "))
	}
	return content, nil
}
