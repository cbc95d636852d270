package io.gatehouse.ejb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.keybox.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;

/** The settings that a home folder keeps, as lines of {@code gatehouse.name=value}. Any other source comes first. */
public final class SettingsFile {
    public static final String NAME = "settings.properties";
    private static final int MAX_BYTES = 65_536;

    private SettingsFile() {}

    /** MicroProfile Config, then the file. */
    static Function<String, Optional<String>> behindServer() {
        Config config = ConfigProvider.getConfig();
        // getConfigValue leaves ${...} in a password alone.
        return behind(name -> Optional.ofNullable(config.getConfigValue(name).getRawValue()));
    }

    public static Function<String, Optional<String>> behind(Function<String, Optional<String>> source) {
        // Only the home, because other settings may be incomplete without the file.
        Path file = ProcessSettings.read(name -> source.apply(name).filter(any -> name.equals("gatehouse.home")))
                .home()
                .resolve(NAME);
        Set<String> known = knownNames();
        Map<String, String> values = new HashMap<>();
        List<String> lines = lines(file);
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            if (!line.contains("=") || !known.contains(nameIn(line))) {
                // The line itself may hold a password.
                throw new InvalidValueException(file + ":" + (i + 1) + ": expected name=value, with one of the names "
                        + String.join(", ", known) + ".");
            }
            values.put(nameIn(line), line.substring(line.indexOf('=') + 1));
        }
        return name -> source.apply(name).or(() -> Optional.ofNullable(values.get(name)));
    }

    /** Keeps the lines of other settings, and comments. */
    public static void update(Path home, Map<String, String> values) {
        Path file = home.resolve(NAME);
        String text = Stream.concat(
                        lines(file).stream().filter(line -> !values.containsKey(nameIn(line))),
                        new TreeMap<>(values).entrySet().stream().map(Object::toString))
                .collect(Collectors.joining("\n", "", "\n"));
        PrivateFiles.replace(file, text.getBytes(UTF_8));
    }

    private static String nameIn(String line) {
        return line.split("=", 2)[0].strip();
    }

    private static Set<String> knownNames() {
        Set<String> asked = new TreeSet<>();
        Function<String, Optional<String>> listener = name -> {
            asked.add(name);
            return Optional.empty();
        };
        ConsoleSettings.read(listener, ProcessSettings.read(listener).home());
        asked.remove("gatehouse.home");
        return asked;
    }

    private static List<String> lines(Path file) {
        if (!Files.exists(file)) {
            return List.of();
        }
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw new InvalidValueException(file + " is longer than " + MAX_BYTES + " bytes.");
            }
            return SavedText.decode(Files.readAllBytes(file), () -> {}).lines().toList();
        } catch (IOException e) {
            throw new InvalidValueException(file + " cannot be read: " + e);
        }
    }
}
