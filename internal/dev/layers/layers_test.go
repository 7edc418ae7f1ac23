// Package layers has only a test, which checks that the project's imports run one way.
package layers

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// layers lists the folders from the lowest to the highest. A package may import its own layer and
// those before it. It belongs to the folder that it is in, however deep.
var layers = [][]string{
	{"internal/base"},
	{"sim", "internal/networks"},
	{"topology"},
	{"placement", "internal/duplex"},
	{"pgm"},
	{"internal/predict", "internal/rareloss", "internal/replay", "internal/library"},
	{"internal/record", "internal/chart"},
	{"internal/column", "internal/method", "internal/page"},
	{"internal/config"},
	{"results"},
	{"experiments"},
	{"cmd", "examples"},
	{"internal/dev"},
}

// layerOf returns -1 for a package that has no layer.
func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folders []string) bool {
		return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
	})
}

// sourceFiles returns the Go files for every system and build tag. Tests are left out: they may use any layer.
func sourceFiles() []string {
	var files []string
	Must(0, fs.WalkDir(os.DirFS(Path()), ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		isHidden := file != "." && strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() && (isHidden || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		if strings.HasSuffix(file, ".go") && !strings.HasSuffix(file, "_test.go") {
			files = append(files, file)
		}
		return nil
	}))
	return files
}

// importsOf returns the project's own packages that a file imports.
func importsOf(file string) []string {
	var packages []string
	for _, spec := range Must(parser.ParseFile(token.NewFileSet(), Path(file), nil, parser.ImportsOnly)).Imports {
		if pkg, ok := strings.CutPrefix(Must(strconv.Unquote(spec.Path.Value)), "pgmsim/"); ok {
			packages = append(packages, pkg)
		}
	}
	return packages
}

func TestImportsRunOneWay(t *testing.T) {
	checked := 0
	for _, file := range sourceFiles() {
		own := layerOf(path.Dir(file))
		if own < 0 {
			t.Errorf("%s is in no layer; move it, or add its folder to the list in this test", file)
			continue
		}
		for _, pkg := range importsOf(file) {
			checked++
			if layerOf(pkg) > own {
				t.Errorf("%s imports %s, which is in a higher layer", file, pkg)
			}
		}
	}
	if checked == 0 {
		t.Error("found no imports to check")
	}
}
