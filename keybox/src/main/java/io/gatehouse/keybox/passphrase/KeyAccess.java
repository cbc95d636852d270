package io.gatehouse.keybox.passphrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * How a process gets at keys: where its keybox is, and where passphrases come from.
 *
 * @param allowExec whether {@code pipe://} and getters other than the keybox's own may run
 * @param given a passphrase to try before all others
 * @param prompt asks a person, if there is one
 */
public record KeyAccess(
        Path home,
        Map<String, String> environment,
        boolean allowExec,
        Optional<String> given,
        Function<String, Optional<String>> prompt) {
    public static final String VARIABLE = "PASSPHRASE";
    public static final Path USUAL_HOME = Path.of(System.getProperty("user.home"), ".gatehouse");
    private static final String PIPE = "pipe://";

    // Parameter types are constants, so they cannot be handed what is a setting of the whole process.
    private static volatile KeyAccess ofProcess = of(USUAL_HOME, System.getenv(), false);

    /** Asks nobody. */
    public static KeyAccess of(Path home, Map<String, String> environment, boolean allowExec) {
        return new KeyAccess(home, environment, allowExec, Optional.empty(), question -> Optional.empty());
    }

    /** What the key references in a configuration are read with. */
    public static KeyAccess ofProcess() {
        return ofProcess;
    }

    public void useInProcess() {
        ofProcess = this;
    }

    public KeyAccess withGiven(Optional<String> passphrase) {
        return new KeyAccess(home, environment, allowExec, passphrase, prompt);
    }

    public KeyAccess withPrompt(Function<String, Optional<String>> asking) {
        return new KeyAccess(home, environment, allowExec, given, asking);
    }

    public Optional<String> variable(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isEmpty());
    }

    /** A variable that holds a secret, or {@code pipe://} and a command that prints it. */
    public Optional<String> secret(String name) {
        return variable(name).map(value -> value.startsWith(PIPE) ? run(value.substring(PIPE.length()), name) : value);
    }

    /** Tries the given passphrase, the getters and pp_ variables of these files, PASSPHRASE, and at last the prompt. */
    public PassphraseSource unlocker(List<Path> files) {
        return new PassphraseSource() {
            @Override
            public <T> T open(String what, Function<String, Optional<T>> attempt) {
                List<Supplier<Optional<String>>> sources = sources(files);
                sources.add(() -> secret(VARIABLE));
                sources.add(() -> prompt.apply("Passphrase for " + what));
                Set<String> tried = new HashSet<>();
                for (Supplier<Optional<String>> source : sources) {
                    Optional<T> opened = source.get().filter(tried::add).flatMap(attempt);
                    if (opened.isPresent()) {
                        return opened.get();
                    }
                }
                throw PassphraseSource.locked(what, !tried.isEmpty());
            }
        };
    }

    /** The first that is given or kept for these files, for a token, which counts wrong attempts. */
    public Optional<String> kept(List<Path> files) {
        for (Supplier<Optional<String>> source : sources(files)) {
            Optional<String> found = source.get();
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    private List<Supplier<Optional<String>>> sources(List<Path> files) {
        List<Supplier<Optional<String>>> sources = new ArrayList<>(List.of(() -> given));
        files.forEach(file ->
                PassphraseGetter.beside(file).forEach(getter -> sources.add(() -> Optional.of(get(getter, file)))));
        files.forEach(file -> sources.add(() -> secret(variableFor(file))));
        return sources;
    }

    /** {@code pp_} and the SHA-1 of the path with a line end, as {@code echo PATH | sha1sum} gives it. */
    public static String variableFor(Path file) {
        return "pp_" + HexFormat.of().formatHex(Secrets.digest("SHA-1", (file + "\n").getBytes(UTF_8)));
    }

    private String get(Path getter, Path keyFile) {
        return PassphraseGetter.passphraseIn(KeyFile.read(getter))
                .orElseGet(() -> run(
                        quoted(PassphraseGetter.requireTrusted(getter)) + " " + quoted(keyFile),
                        "the getter " + getter));
    }

    private static String quoted(Path path) {
        return "'" + path.toAbsolutePath().toString().replace("'", "'\\''") + "'";
    }

    private String run(String command, String source) {
        try {
            return new Variables(environment, allowExec).run(command);
        } catch (InvalidValueException e) {
            throw new KeyboxException(source + " gives no passphrase: " + e.reason(), e);
        }
    }

    @Override
    public String toString() {
        return "keys of " + home;
    }
}
