package io.gatehouse.web.feature.lua.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaMatcher;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.config.pattern.PatternBudgetException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Counts the steps that Lua's matcher will take. If they are affordable, Lua then does the match itself. */
final class PatternCost {
    private static final int STEPS_PER_INSTRUCTION = 8;
    private static final int COPIED_PER_INSTRUCTION = 256;
    private static final Pattern SPECIAL = Pattern.compile("[\\^$*+?.(\\[%-]");
    private static final Cache<String, LuaPattern> COMPILED =
            Caffeine.newBuilder().maximumSize(200).executor(Runnable::run).build();

    enum Search {
        PLAIN,
        /** Plain unless the pattern has a special character. */
        FIND,
        MATCH,
        /** As gmatch does it, where a leading caret is an ordinary character. */
        ITERATE
    }

    private final Budget budget;
    private byte[] subject = {};

    PatternCost(Budget budget) {
        this.budget = budget;
    }

    void setSubject(ByteBuffer bytes) {
        budget.spend(bytes.remaining() / COPIED_PER_INSTRUCTION);
        subject = new byte[bytes.remaining()];
        bytes.get(subject);
    }

    /** {@code start} counts from 1, or from the end if it is negative. */
    void pay(Search search, String pattern, long start, long mostMatches) {
        int length = subject.length;
        int from = (int) (start > 0 ? Math.min(start - 1, length + 1L) : start == 0 ? 0 : Math.max(0, length + start));
        long affordable = (budget.instructionsLeft() + 1) * STEPS_PER_INSTRUCTION;
        boolean plain = search == Search.PLAIN
                || (search == Search.FIND && !SPECIAL.matcher(pattern).find());
        long steps = plain
                ? comparisons(pattern.getBytes(ISO_8859_1), from, affordable)
                : steps(
                        compile(search == Search.ITERATE && pattern.startsWith("^") ? "%" + pattern : pattern),
                        from,
                        mostMatches,
                        affordable);
        budget.spend(steps / STEPS_PER_INSTRUCTION);
    }

    private static LuaPattern compile(String pattern) {
        try {
            return COMPILED.get(pattern, LuaPattern::ofBytes);
        } catch (InvalidValueException e) {
            throw new ScriptError(e.reason());
        }
    }

    private long comparisons(byte[] wanted, int from, long affordable) {
        long steps = 0;
        for (int at = from; at <= subject.length - wanted.length && steps < affordable; at++) {
            int differsAt = Arrays.mismatch(subject, at, at + wanted.length, wanted, 0, wanted.length);
            if (differsAt < 0) {
                break;
            }
            steps += 1 + differsAt / 16;
        }
        return steps;
    }

    private long steps(LuaPattern pattern, int from, long mostMatches, long affordable) {
        LuaMatcher matcher = pattern.matcher(affordable);
        int last = pattern.isAnchored() ? Math.min(from, subject.length) : subject.length;
        int lastEnd = -1;
        try {
            for (int at = from, found = 0; found < mostMatches && at <= last; ) {
                int end = matcher.matchAt(subject, at, subject.length, true);
                if (end < 0 || end == lastEnd) {
                    at++;
                } else {
                    found++;
                    at = end;
                    lastEnd = end;
                }
            }
        } catch (PatternBudgetException e) {
            return affordable;
        }
        return affordable - matcher.stepsLeft();
    }
}
