package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;

/** The key under which all other keys are stored: given as a setting, or else kept in the home folder. */
public final class MasterKey {
    public static final String SETTING = "GATEHOUSE_MASTER_KEY";
    private static final int MIN_LENGTH = 32;
    private static final String SUCCESSOR = "master.key.new";

    private final Optional<String> given;
    private final Path home;
    private final Path file;

    public MasterKey(Optional<String> given, Path home) {
        this(given, home, "master.key");
    }

    private MasterKey(Optional<String> given, Path home, String name) {
        this.given = given;
        this.home = home;
        this.file = home.resolve(name);
    }

    public boolean isInFile() {
        return given.isEmpty();
    }

    /** The key that an unfinished change has left beside this one. */
    public Optional<MasterKey> successor() {
        return Optional.of(new MasterKey(Optional.empty(), home, SUCCESSOR))
                .filter(next -> isInFile() && Files.exists(next.file));
    }

    /** Checks a new key and, if this one is in a file, writes it beside that. */
    public SealingKey prepareSuccessor(String text) {
        SealingKey key = parse(text, "The new master key");
        if (isInFile()) {
            PrivateFiles.replace(home.resolve(SUCCESSOR), (text.strip() + "\n").getBytes(UTF_8));
        }
        return key;
    }

    public void adoptSuccessor() {
        successor().ifPresent(next -> {
            PrivateFiles.replace(file, next.readFile().orElseThrow().getBytes(UTF_8));
            try {
                Files.delete(next.file);
            } catch (IOException e) {
                throw new KeyboxException(next.file + " cannot be deleted: " + e, e);
            }
        });
    }

    /** Where the key comes from, for messages. */
    public String origin() {
        return given.isPresent() ? SETTING : file.toString();
    }

    /** Nothing if there is no key yet. */
    public Optional<SealingKey> find() {
        return given.or(this::readFile).map(text -> parse(text, "The master key in " + origin()));
    }

    private static SealingKey parse(String saved, String what) {
        String text = saved.replace("\uFEFF", "").strip();
        if (text.length() < MIN_LENGTH) {
            throw new KeyboxException(what + " is too short: it needs at least " + MIN_LENGTH
                    + " random characters, such as those of 'openssl rand -base64 32'.");
        }
        return new SealingKey(text.getBytes(UTF_8));
    }

    public SealingKey findOrCreate() {
        return find().orElseGet(() -> {
            PrivateFiles.createOnce(file, (Secrets.randomText(32) + "\n").getBytes(UTF_8));
            return find().orElseThrow();
        });
    }

    private Optional<String> readFile() {
        try {
            return Optional.of(Files.readString(file));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new KeyboxException("The master key in " + file + " cannot be read: " + e, e);
        }
    }
}
