package io.gatehouse.web.feature.login.render;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.http.HeaderText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operator's pages around the login form: {@code realm_language_template.html} and {@code realm_template.html}. */
final class Templates {
    static final String MARKER = "NEVIS_AUTH_FORM";

    private static final String ENDING = "_template.html";
    private static final int MAX_BYTES = 2 << 20;

    /** Each character of {@code page} stands for one byte. The language is missing for a realm's general template. */
    record Match(String page, Optional<String> language) {}

    private final Path folder;
    private final Optional<Map<String, String>> preloaded;

    Templates(Path folder, boolean preload) {
        this.folder = folder;
        this.preloaded = preload ? Optional.of(readAll(folder)) : Optional.empty();
    }

    /** By file name. Throws {@link InvalidValueException} for one that cannot be used. */
    static Map<String, String> readAll(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(ENDING))
                    .collect(Collectors.toMap(file -> file.getFileName().toString(), Templates::read));
        } catch (IOException e) {
            throw new InvalidValueException(folder + " cannot be read");
        }
    }

    private static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            String page = new String(bytes, ISO_8859_1);
            if (page.contains("\0")) {
                page = HeaderText.fromText(SavedText.decode(bytes, () -> {}));
            }
            if (bytes.length > MAX_BYTES || !page.contains(MARKER)) {
                throw new InvalidValueException(file + " is larger than 2 MB or lacks the word " + MARKER);
            }
            return page;
        } catch (IOException e) {
            throw new InvalidValueException(file + " cannot be read");
        }
    }

    Optional<Match> find(String realm, List<String> languages) {
        return languages.stream()
                .flatMap(language ->
                        named(realm + "_" + language + ENDING)
                                .map(page -> new Match(page, Optional.of(language)))
                                .stream())
                .findFirst()
                .or(() -> named(realm + ENDING).map(page -> new Match(page, Optional.empty())));
    }

    private Optional<String> named(String name) {
        return preloaded.isPresent()
                ? Optional.ofNullable(preloaded.get().get(name))
                : Optional.of(folder.resolve(name)).filter(Files::isRegularFile).map(Templates::read);
    }
}
