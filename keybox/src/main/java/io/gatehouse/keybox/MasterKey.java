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

    private final Optional<String> given;
    private final Path file;

    public MasterKey(Optional<String> given, Path home) {
        this.given = given;
        this.file = home.resolve("master.key");
    }

    /** Where the key comes from, for messages. */
    public String origin() {
        return given.isPresent() ? SETTING : file.toString();
    }

    /** Nothing if there is no key yet. */
    public Optional<SealingKey> find() {
        return given.or(this::readFile)
                .map(text -> text.replace("\uFEFF", "").strip())
                .map(text -> {
                    if (text.length() < MIN_LENGTH) {
                        throw new KeyboxException("The master key in " + origin() + " is too short: it needs at least "
                                + MIN_LENGTH + " random characters, such as those of 'openssl rand -base64 32'.");
                    }
                    return new SealingKey(text.getBytes(UTF_8));
                });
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
