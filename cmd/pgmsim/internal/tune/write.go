package tune

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/record"
)

const socketsFile = "socket-options.txt"

// CheckFolder refuses a file, or a folder with anything in it, before the work is done.
func CheckFolder(dir string) error {
	if _, err := os.Lstat(dir); err != nil {
		return nil // writing will say what is wrong, if anything is
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) > 0 {
		return badinput.Errorf("%s exists already; name a new or empty folder with --out", dir)
	}
	return nil
}

// Write makes an output folder that has the answer as its config. Without dir, that is out/NAME-tuned or
// out/NAME-nearest, with a number after it if another config is there.
func (a *Answer) Write(ctx context.Context, dir string) error {
	if dir != "" {
		return a.writeTo(ctx, dir)
	}
	first := filepath.Join("out", a.tuner.experiment.FolderName()+a.suffix())
	err := a.writeTo(ctx, first)
	for n := 2; errors.Is(err, fs.ErrExist); n++ {
		err = a.writeTo(ctx, fmt.Sprintf("%s-%d", first, n))
	}
	return err
}

func (a *Answer) suffix() string {
	if a.Met {
		return "-tuned"
	}
	return "-nearest"
}

func (a *Answer) description() string {
	goals := lists.Map(a.Goals, func(g Goal) string { return g.Goal })
	if a.Met {
		return fmt.Sprintf("Tuned for the least %s with %s.", a.Minimized.Column, strings.Join(goals, " and "))
	}
	return fmt.Sprintf("No point of the sweep met %s. This one came nearest.", strings.Join(goals, " and "))
}

func (a *Answer) writeTo(ctx context.Context, dir string) error {
	e := a.tuner.experiment
	if err := e.SetUpPoint(ctx, a.point.run, dir, e.Name()+a.suffix(), a.description()); err != nil {
		return err
	}
	a.Config = filepath.Join(dir, record.ConfigFile)
	path := filepath.Join(dir, socketsFile)
	_, err := os.Lstat(path)
	if a.Sockets == nil || err == nil {
		return nil
	}
	return atomicfile.WriteBytes(path, []byte(a.Sockets.String()))
}

// String has a line for each option, and comments for the rest.
func (k *Sockets) String() string {
	var text strings.Builder
	for _, o := range k.Options {
		text.WriteString(o.Name + " = " + o.Value)
		if o.Unit != "" {
			text.WriteString("  # " + o.Unit)
		}
		text.WriteString("\n")
	}
	for _, note := range k.Notes {
		text.WriteString("# " + note + "\n")
	}
	return text.String()
}
