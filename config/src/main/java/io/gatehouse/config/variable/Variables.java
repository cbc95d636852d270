package io.gatehouse.config.variable;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replaces <code>${env:NAME}</code> and <code>${exec: command}</code> when a configuration is loaded. */
public final class Variables {
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(env|exec):([^}]*)}");
    private static final int COMMAND_SECONDS = 10;
    private static final int MAX_OUTPUT_BYTES = 65_536;

    private final Map<String, String> environment;
    private final boolean allowExec;

    public Variables(Map<String, String> environment, boolean allowExec) {
        this.environment = Map.copyOf(environment);
        this.allowExec = allowExec;
    }

    public boolean allowsExec() {
        return allowExec;
    }

    public String expand(String text) {
        return expand(text, (variable, value) -> {});
    }

    /** {@code seen} is told each variable as it is written, with its value. */
    public String expand(String text, BiConsumer<String, String> seen) {
        return VARIABLE.matcher(text).replaceAll(found -> {
            String argument = found.group(2).strip();
            String value = found.group(1).equals("env") ? lookUp(argument) : run(argument);
            seen.accept(found.group(), value);
            return Matcher.quoteReplacement(value);
        });
    }

    private String lookUp(String name) {
        String value = environment.get(name);
        if (value == null) {
            throw new InvalidValueException("the environment variable " + name + " is not set");
        }
        return value;
    }

    /** The first line that a shell command prints. */
    public String run(String command) {
        if (!allowExec) {
            throw new InvalidValueException("commands run only with gatehouse.allow-exec=true");
        }
        try {
            Process process = new ProcessBuilder("/bin/sh", "-c", command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            process.getOutputStream().close();
            if (!process.waitFor(COMMAND_SECONDS, TimeUnit.SECONDS)) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
                throw new InvalidValueException("the command did not end within " + COMMAND_SECONDS + " seconds");
            }
            if (process.exitValue() != 0) {
                throw new InvalidValueException("the command failed with exit code " + process.exitValue());
            }
            try (InputStream output = process.getInputStream()) {
                return new String(output.readNBytes(MAX_OUTPUT_BYTES), UTF_8)
                        .lines()
                        .findFirst()
                        .orElse("");
            }
        } catch (IOException e) {
            throw new InvalidValueException("the command cannot be run: " + e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InvalidValueException("the command was interrupted");
        }
    }
}
