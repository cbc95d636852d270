package io.gatehouse.web.feature.lua.engine;

import static java.util.Objects.requireNonNullElse;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The account of one run. Once it is overdrawn it stays so, whatever errors the script catches. */
public final class Budget {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final int CLOCK_INTERVAL = 1000;

    private final Limits limits;
    private long spent;
    private long nextLookAtClock;
    private OptionalLong startedAt = OptionalLong.empty();
    private long bytesHeld;
    private @Nullable String overdrawn;

    Budget(Limits limits) {
        this.limits = limits;
    }

    void beginCall() {
        spent = 0;
        // Reading the clock is a system call, which a short hook is spared.
        nextLookAtClock = 2 * CLOCK_INTERVAL;
        startedAt = OptionalLong.empty();
    }

    long instructionsLeft() {
        return limits.instructions() - spent;
    }

    public void spend(long instructions) {
        requireCredit();
        if (instructions > instructionsLeft()) {
            throw overdraw("more than " + limits.instructions() + " instructions (Script.MaxInstructions)");
        }
        spent += instructions;
        if (spent >= nextLookAtClock) {
            nextLookAtClock = spent + CLOCK_INTERVAL;
            checkTime();
        }
    }

    private void checkTime() {
        long now = THREADS.getCurrentThreadCpuTime();
        if (startedAt.isEmpty()) {
            startedAt = OptionalLong.of(now);
        } else if (now - startedAt.getAsLong() > limits.time().toNanos()) {
            throw overdraw("more than " + limits.time().toMillis() + " ms of processor time (Script.MaxTime)");
        }
    }

    /** For what the gateway keeps on the script's behalf, outside Lua's own memory. */
    public void hold(long bytes) {
        bytesHeld += bytes;
        if (bytesHeld > limits.memory()) {
            throw outOfMemory();
        }
    }

    ScriptError outOfMemory() {
        return overdraw("more than " + limits.memory() + " bytes of memory (Script.MaxMemory)");
    }

    void requireCredit() {
        if (overdrawn != null) {
            throw new ScriptError(overdrawn);
        }
    }

    private ScriptError overdraw(String need) {
        overdrawn = requireNonNullElse(overdrawn, "the script needs " + need);
        return new ScriptError(overdrawn);
    }
}
