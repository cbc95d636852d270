package io.gatehouse.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.xml.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A command's input, outputs and environment. */
public record Terminal(InputStream in, PrintWriter out, PrintWriter err, Map<String, String> environment) {

    public static Terminal system() {
        return new Terminal(
                System.in,
                new PrintWriter(System.out, true, UTF_8),
                new PrintWriter(System.err, true, UTF_8),
                System.getenv());
    }

    /** A process setting, looked up as MicroProfile Config does: a system property, else the environment. */
    public Optional<String> setting(String name) {
        return Optional.ofNullable(System.getProperty(
                name, environment.get(name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_"))));
    }

    /** All of standard input, in whatever encoding the shell or editor gave it. */
    public String readInput(int maxBytes) throws IOException {
        byte[] bytes = in.readNBytes(maxBytes + 1);
        if (bytes.length > maxBytes) {
            throw new Failure("The input is longer than " + maxBytes + " bytes.");
        }
        return SavedText.decode(bytes, () -> err.println("The input is not UTF-8; it is read as Windows-1252."));
    }
}
