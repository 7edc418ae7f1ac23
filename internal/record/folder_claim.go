package record

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/lists"

	"github.com/gofrs/flock"
)

// The processes that share a folder keep out of each other's way by claims. A claim is a hidden file, named
// for its process, that lists what the process has taken on. It needs no file locks, which some cluster
// file systems lack, and others keep to each node.
const (
	runsClaim    = ".claim-runs."
	outputsClaim = ".claim-outputs."
)

const (
	// A process touches its claim this often, for those on other machines, who cannot see whether it lives.
	heartbeat = 5 * time.Second
	// They take it for dead after this long.
	abandonedAfter = time.Minute

	shortestPause = 10 * time.Millisecond
	longestPause  = time.Second
)

// A Claim is the part of some work that no other live process has taken on.
type Claim struct {
	Granted []string // in the order in which they were asked for

	path    string // empty if nothing is granted
	stop    func() // ends the heartbeat
	holders []claimFile
}

// A claimFile is another's claim.
type claimFile struct {
	path    string
	process process
}

// ClaimRuns takes on those of some runs that are free.
func (f Folder) ClaimRuns(ctx context.Context, ids []string) (*Claim, error) {
	return f.claim(ctx, runsClaim, ids)
}

// Lock keeps other processes from changing the plan, the cures or the derived files.
// If the holder has built new outputs, unlocking drops the outdated ones that they replace.
func (f Folder) Lock(ctx context.Context) (unlock func(), err error) {
	// Where the file lock works, it spares those who wait the race for the claim. Older releases heed only it.
	queue := flock.New(f.Path(".lock"), flock.SetPermissions(0o666))
	_, _ = queue.TryLockContext(ctx, shortestPause)
	c, err := f.awaitOutputs(ctx)
	if err != nil {
		_ = queue.Unlock()
		return nil, err
	}
	return func() {
		f.dropOutdated()
		c.Release()
		_ = queue.Unlock()
	}, nil
}

func (f Folder) awaitOutputs(ctx context.Context) (*Claim, error) {
	for {
		c, err := f.claim(ctx, outputsClaim, []string{"all"})
		if err != nil || len(c.Granted) > 0 {
			return c, err
		}
		if err := c.AwaitOthers(ctx); err != nil {
			return nil, err
		}
	}
}

// claim looks, writes, and looks again. Of two that claim the same at once, at least one sees the other, and yields.
func (f Folder) claim(ctx context.Context, kind string, wanted []string) (*Claim, error) {
	for attempt := 0; ctx.Err() == nil; attempt++ {
		c, err := f.unclaimed(kind, wanted, "")
		if err != nil || len(c.Granted) == 0 {
			return c, err
		}
		if err := c.publish(f, kind); err != nil {
			return nil, err
		}
		again, err := f.unclaimed(kind, c.Granted, c.path)
		if err == nil && len(again.holders) == 0 {
			return c, nil
		}
		c.Release()
		if err != nil {
			return nil, err
		}
		pause(ctx, attempt)
	}
	return nil, ctx.Err()
}

// unclaimed takes out of wanted what live claims other than own have. It clears the dead ones away.
func (f Folder) unclaimed(kind string, wanted []string, own string) (*Claim, error) {
	entries, err := os.ReadDir(string(f))
	if err != nil {
		return nil, err
	}
	c := &Claim{Granted: slices.Clone(wanted)}
	var free map[string]bool // made only if there is another claim
	for _, entry := range entries {
		name, isClaim := strings.CutPrefix(entry.Name(), kind)
		other := claimFile{path: f.Path(entry.Name())}
		if !isClaim || other.path == own {
			continue
		}
		other.process = parseProcess(name)
		if !other.isLive() {
			_ = os.Remove(other.path)
			continue
		}
		if free == nil {
			free = lists.Set(wanted)
		}
		before := len(free)
		if err := other.takeFrom(free); err != nil {
			return nil, err
		}
		if len(free) < before {
			c.holders = append(c.holders, other)
		}
	}
	if c.holders != nil {
		c.Granted = slices.DeleteFunc(c.Granted, func(name string) bool { return !free[name] })
	}
	return c, nil
}

func (c claimFile) takeFrom(free map[string]bool) error {
	content, err := os.ReadFile(c.path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) { // released just now
		return nil
	}
	for name := range strings.FieldsSeq(string(content)) {
		delete(free, name)
	}
	return err
}

func (c claimFile) isLive() bool {
	f, err := os.Open(c.path) // opening it makes NFS fetch its time afresh
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	runs, known := c.process.isRunning()
	if known {
		return runs
	}
	info, err := f.Stat()
	return err == nil && time.Since(info.ModTime()) < abandonedAfter
}

func (c *Claim) publish(f Folder, kind string) error {
	path := f.Path(fmt.Sprintf("%s%s.%x", kind, thisProcess().fileName(), rand.Uint32()))
	if err := os.WriteFile(path, []byte(strings.Join(c.Granted, "\n")), 0o666); err != nil {
		_ = os.Remove(path)
		return atomicfile.Explain(string(f), err)
	}
	released := make(chan struct{})
	c.path = path
	c.stop = func() { close(released) }
	go beat(path, released)
	return nil
}

func beat(path string, released <-chan struct{}) {
	for {
		select {
		case now := <-time.After(heartbeat):
			_ = os.Chtimes(path, now, now)
		case <-released:
			return
		}
	}
}

// Release gives up what was granted.
func (c *Claim) Release() {
	if c.path != "" {
		c.stop()
		_ = os.Remove(c.path)
		c.path = ""
	}
}

// Others says who has what was not granted. It is empty if all was.
func (c *Claim) Others() string {
	switch len(c.holders) {
	case 0:
		return ""
	case 1:
		return c.holders[0].process.String()
	}
	return fmt.Sprintf("%s and %d more", c.holders[0].process, len(c.holders)-1)
}

// AwaitOthers waits until one of them has finished or died.
func (c *Claim) AwaitOthers(ctx context.Context) error {
	hasEnded := func(other claimFile) bool { return !other.isLive() }
	for attempt := 0; ctx.Err() == nil; attempt++ {
		if len(c.holders) == 0 || slices.ContainsFunc(c.holders, hasEnded) {
			return nil
		}
		pause(ctx, attempt)
	}
	return ctx.Err()
}

// pause grows with each attempt, and is random so that two processes fall out of step.
func pause(ctx context.Context, attempt int) {
	longest := min(time.Duration(1+attempt)*shortestPause, longestPause)
	select {
	case <-time.After(rand.N(longest)):
	case <-ctx.Done():
	}
}
