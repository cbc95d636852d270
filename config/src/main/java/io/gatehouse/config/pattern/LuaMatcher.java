package io.gatehouse.config.pattern;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Runs one Lua pattern, for one thread. Throws {@link PatternBudgetException} when its steps are used up. */
public final class LuaMatcher {
    private final List<LuaItem> items;
    private final int[] slots;
    private long steps;
    private byte[] text = {};
    private int limit;
    private boolean limitIsEnd;
    private boolean mustReachLimit;

    LuaMatcher(List<LuaItem> items, int captures, long steps) {
        this.items = items;
        this.slots = new int[2 * captures];
        this.steps = steps;
    }

    public long stepsLeft() {
        return steps;
    }

    public void allow(long moreSteps) {
        steps += moreSteps;
    }

    /**
     * The end of the match that begins at {@code start}, or -1. The text begins at index 0; {@code isEnd} tells
     * whether it ends at {@code to} or only cannot be seen further.
     */
    public int matchAt(byte[] bytes, int start, int to, boolean isEnd) {
        text = bytes;
        limit = to;
        limitIsEnd = isEnd;
        return match(0, start);
    }

    boolean matchesAll(byte[] bytes) {
        mustReachLimit = true;
        return matchAt(bytes, 0, bytes.length, true) >= 0;
    }

    /** Of the last match. Captures count from 0. */
    public int start(int capture) {
        return slots[2 * capture];
    }

    public int end(int capture) {
        return slots[2 * capture + 1];
    }

    private int match(int first, int from) {
        int at = from;
        for (int index = first; index < items.size() && at >= 0; index++) {
            spend(1);
            LuaItem item = items.get(index);
            if (item instanceof LuaItem.Single single && single.repeat() != ' ') {
                return single.repeat() == '-' ? shortest(single, index, at) : longest(single, index, at);
            }
            at = after(item, at);
        }
        return mustReachLimit && at != limit ? -1 : at;
    }

    private int after(LuaItem item, int at) {
        if (item instanceof LuaItem.Single single) {
            return fits(single, at) ? at + 1 : -1;
        }
        if (item instanceof LuaItem.Bracket bracket) {
            slots[bracket.slot()] = at;
            return at;
        }
        if (item instanceof LuaItem.Frontier frontier) {
            BitSet set = frontier.bytes();
            return !set.get(at == 0 ? 0 : text[at - 1] & 0xff) && set.get(at < limit ? text[at] & 0xff : 0) ? at : -1;
        }
        if (item instanceof LuaItem.Reference reference) {
            return reference.toPosition() ? -1 : afterCopy(start(reference.capture()), end(reference.capture()), at);
        }
        if (item instanceof LuaItem.Balanced pair) {
            return afterBalanced(pair, at);
        }
        return at == limit && limitIsEnd ? at : -1;
    }

    private int afterCopy(int start, int end, int at) {
        int after = at + end - start;
        spend(end - start);
        return after <= limit && Arrays.equals(text, start, end, text, at, after) ? after : -1;
    }

    private int afterBalanced(LuaItem.Balanced pair, int start) {
        int depth = start < limit && (text[start] & 0xff) == pair.open() ? 1 : -1;
        int at = start + 1;
        for (; depth > 0 && at < limit; at++) {
            spend(1);
            depth += (text[at] & 0xff) == pair.close() ? -1 : (text[at] & 0xff) == pair.open() ? 1 : 0;
        }
        return depth == 0 ? at : -1;
    }

    private int shortest(LuaItem.Single single, int index, int from) {
        for (int at = from; ; at++) {
            int end = match(index + 1, at);
            if (end >= 0 || !fits(single, at)) {
                return end;
            }
        }
    }

    private int longest(LuaItem.Single single, int index, int from) {
        int at = from;
        while (fits(single, at) && (single.repeat() != '?' || at == from)) {
            at++;
        }
        spend(at - from);
        for (int least = single.repeat() == '+' ? from + 1 : from; at >= least; at--) {
            int end = match(index + 1, at);
            if (end >= 0) {
                return end;
            }
        }
        return -1;
    }

    private boolean fits(LuaItem.Single single, int at) {
        return at < limit && single.bytes().get(text[at] & 0xff);
    }

    private void spend(int count) {
        steps -= count;
        if (steps < 0) {
            throw new PatternBudgetException();
        }
    }
}
