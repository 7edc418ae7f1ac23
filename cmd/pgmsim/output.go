package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/chart"
)

// An output is a file that the user names, or else stdout.
type output struct {
	path  string
	force bool
}

func (o *output) addFlags(flags *pflag.FlagSet, name, usage string) {
	flags.StringVar(&o.path, name, "", usage)
	flags.BoolVar(&o.force, "force", false, "replace the file of --"+name+" if it exists")
}

func (o *output) check() error {
	info, err := os.Stat(o.path)
	if err != nil {
		return nil // writing will say what is wrong, if anything is
	}
	if info.IsDir() || info.Mode().IsRegular() && !o.force {
		return badinput.Errorf("%s exists already; name another file, or add --force to replace a file", o.path)
	}
	return nil
}

// checkFigure is check for the file of --draw.
func (o *output) checkFigure(isWanted bool) error {
	if isWanted && !chart.CanWrite(o.path) {
		return badinput.Errorf("--draw: cannot tell the format of %s; end its name in .svg, .png or .pdf",
			badinput.Quote(o.path))
	}
	return o.check()
}

func (o *output) write(cmd *cobra.Command, write func(io.Writer) error) error {
	if o.path == "" || o.path == "-" {
		return write(cmd.OutOrStdout())
	}
	if err := o.check(); err != nil {
		return err
	}
	info, err := os.Stat(o.path)
	if err != nil || info.Mode().IsRegular() {
		return atomicfile.Write(o.path, write)
	}
	// A pipe or a device must be written to, not replaced.
	f, err := os.OpenFile(o.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	return write(f)
}

// checkFolder refuses to write among a user's files, unless that is forced. An empty path passes.
func checkFolder(path string, force bool) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil // making it will say what is wrong, if anything is
	}
	if !info.IsDir() {
		return badinput.Errorf("%s is a file; name a folder", path)
	}
	entries, _ := os.ReadDir(path) // likewise
	if len(entries) > 0 && !force {
		return badinput.Errorf("%s is not empty; name another folder, or add --force to replace its files", path)
	}
	return nil
}
