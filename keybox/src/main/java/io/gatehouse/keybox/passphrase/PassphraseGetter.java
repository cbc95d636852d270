package io.gatehouse.keybox.passphrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.KeyboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A passphrase getter: a program, beside a key file, that prints its passphrase. */
public final class PassphraseGetter {
    private static final String START = "#!/bin/sh\n# Gatehouse passphrase getter, format 1\nprintf '%s\\n' '";
    private static final String END = "'\n";
    private static final String QUOTE = "'\\''";
    private static final Pattern KEY_FILE = Pattern.compile("(.+?)(?:_(?:key|newkey|keystore|certificate))?\\.\\w+");

    private PassphraseGetter() {}

    public static byte[] script(String passphrase) {
        return (START + passphrase.replace("'", QUOTE) + END).getBytes(UTF_8);
    }

    /** What a getter made by {@link #script} would print; nothing for any other program. */
    public static Optional<String> passphraseIn(byte[] script) {
        String text = new String(script, UTF_8);
        return Optional.of(text)
                .filter(any ->
                        text.startsWith(START) && text.endsWith(END) && text.length() >= START.length() + END.length())
                .map(any -> text.substring(START.length(), text.length() - END.length())
                        .replace(QUOTE, "'"))
                .filter(passphrase -> Arrays.equals(script(passphrase), script));
    }

    /** For {@code x.pem} or {@code x_keystore.pem}: {@code x_<user>_keypass}, then {@code x_keypass}. */
    static Stream<Path> beside(Path keyFile) {
        Matcher name = KEY_FILE.matcher(String.valueOf(keyFile.getFileName()));
        return !name.matches()
                ? Stream.empty()
                : Stream.of("_" + System.getProperty("user.name"), "")
                        .map(user -> keyFile.resolveSibling(name.group(1) + user + "_keypass"))
                        .filter(Files::isReadable);
    }

    /** A getter is found by its name alone, so in a shared folder anybody could have put it there. */
    static Path requireTrusted(Path getter) {
        try {
            Set<PosixFilePermission> allowed = Files.getPosixFilePermissions(getter);
            if (isOurs(getter)
                    && isOurs(getter, LinkOption.NOFOLLOW_LINKS)
                    && !allowed.contains(PosixFilePermission.GROUP_WRITE)
                    && !allowed.contains(PosixFilePermission.OTHERS_WRITE)) {
                return getter;
            }
        } catch (IOException e) {
            throw new KeyboxException(getter + " cannot be read: " + e, e);
        }
        throw new KeyboxException("the getter " + getter
                + " is not run: it must belong to this user or to root, and nobody else may write to it");
    }

    private static boolean isOurs(Path file, LinkOption... links) throws IOException {
        return Files.getAttribute(file, "unix:uid", links).equals(0)
                || Files.getOwner(file, links).getName().equals(System.getProperty("user.name"));
    }
}
