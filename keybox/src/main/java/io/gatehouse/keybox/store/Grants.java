package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.passphrase.PassphraseGetter;
import io.gatehouse.keybox.pki.Subjects;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Who besides the owner may use a label's key, and the files that follow from it. */
record Grants(Slot slot, String label) {
    private static final Pattern ACCOUNT = Pattern.compile("\\w[\\w.-]{0,63}");

    /** Each is a note of the slot, with names between commas. */
    enum Kind {
        GROUP("group"),
        /** Reads the encrypted files, as anybody then can, and has a copy of the getter. */
        USER("user"),
        /** Has a copy that is not encrypted. */
        PLAIN("nopass");

        private final String word;

        Kind(String word) {
            this.word = word;
        }
    }

    List<String> of(Kind kind) {
        return slot.note(kind.word + "." + label)
                .map(names -> List.of(names.split(",")))
                .orElse(List.of());
    }

    /** For people. */
    List<String> describe() {
        return Stream.of(Kind.values())
                .flatMap(kind -> of(kind).stream().map(name -> kind.word + " " + name))
                .toList();
    }

    /** There is one group at most. */
    void add(Kind kind, String account) {
        if (!ACCOUNT.matcher(account).matches()) {
            throw new KeyboxException("'" + Subjects.printable(account) + "' is not the name of a user or group.");
        }
        if (kind != Kind.GROUP && slot.labels(LabelFile.KEY).contains(copyLabel(account))) {
            throw new KeyboxException("The copies for " + account + " would overwrite the files of the label '"
                    + copyLabel(account) + "'.");
        }
        Set<String> names = new TreeSet<>(kind == Kind.GROUP ? List.of() : of(kind));
        names.add(account);
        slot.note(kind.word + "." + label, String.join(",", names));
    }

    void clear() {
        of(Kind.USER).forEach(user -> slot.delete(copyLabel(user), LabelFile.GETTER));
        deletePlainCopies();
        Stream.of(Kind.values()).forEach(kind -> slot.note(kind.word + "." + label, ""));
    }

    Permissions permissions(LabelFile part) {
        if (part.secrecy == LabelFile.Secrecy.PUBLIC) {
            return slot.publicPermissions();
        }
        Optional<String> group =
                of(Kind.GROUP).stream().findFirst().filter(any -> part.secrecy != LabelFile.Secrecy.OWNER);
        boolean anybody =
                part.secrecy == LabelFile.Secrecy.ENCRYPTED && !of(Kind.USER).isEmpty();
        int mode = anybody ? 0644 : group.isPresent() ? 0640 : 0600;
        return new Permissions(
                part == LabelFile.GETTER ? mode | (group.isPresent() ? 0110 : 0100) : mode, Optional.empty(), group);
    }

    /** Gives the existing files the permissions that are now due. */
    void apply() {
        Stream.of(LabelFile.values())
                .filter(part -> part.secrecy != LabelFile.Secrecy.PUBLIC)
                .forEach(part -> slot.read(label, part)
                        .ifPresent(bytes -> slot.write(label + part.ending, bytes, permissions(part))));
        slot.read(label, LabelFile.GETTER).ifPresent(this::writeGetter);
    }

    boolean hasOwnGetter() {
        return slot.read(label, LabelFile.GETTER)
                .flatMap(PassphraseGetter::passphraseIn)
                .isPresent();
    }

    void keep(String passphrase) {
        writeGetter(PassphraseGetter.script(passphrase));
    }

    void writeGetter(byte[] script) {
        slot.write(label, LabelFile.GETTER, () -> script);
        of(Kind.USER)
                .forEach(user ->
                        slot.write(copyLabel(user) + LabelFile.GETTER.ending, script, Permissions.forUser(0700, user)));
    }

    void forgetPassphrase() {
        slot.delete(label, LabelFile.GETTER);
        of(Kind.USER).forEach(user -> slot.delete(copyLabel(user), LabelFile.GETTER));
    }

    void deletePlainCopies() {
        of(Kind.PLAIN).forEach(user -> slot.delete(copyLabel(user), LabelFile.STORE));
    }

    void writePlainCopies(Supplier<Credential> credential) {
        for (String user : of(Kind.PLAIN)) {
            Credential plain = credential.get();
            slot.write(
                    copyLabel(user) + LabelFile.STORE.ending,
                    (Pem.write(plain.key()) + Pem.write(plain.chain())).getBytes(US_ASCII),
                    Permissions.forUser(0600, user));
        }
    }

    private String copyLabel(String user) {
        return label + "_" + user;
    }
}
