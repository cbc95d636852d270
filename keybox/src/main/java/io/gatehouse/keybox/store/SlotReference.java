package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.Subjects;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Function;

/** {@code keybox:slot/label}, {@code keybox:instance/slot/label}, or {@code keybox:slot} for all that a slot trusts. */
public record SlotReference(String instance, String slot, Optional<String> label, KeyAccess access)
        implements KeyReference {
    public static final String SCHEME = "keybox:";

    public static SlotReference parse(String written, KeyAccess access) {
        List<String> parts = List.of(written.substring(SCHEME.length()).split("/", -1));
        if (parts.size() > 3 || !parts.stream().allMatch(Names::isValid)) {
            throw new KeyboxException("'" + Subjects.printable(written)
                    + "' is not keybox:slot, keybox:slot/label or keybox:instance/slot/label");
        }
        int at = parts.size() == 3 ? 1 : 0;
        return new SlotReference(
                at == 1 ? parts.get(0) : Keybox.DEFAULT_INSTANCE,
                parts.get(at),
                parts.stream().skip(at + 1L).findFirst(),
                access);
    }

    private <T> T read(Function<Slot, T> reader) {
        return new Keybox(instance, access, Operator.ABSENT, Clock.systemUTC())
                .read(work -> reader.apply(work.existingSlot(slot)));
    }

    @Override
    public List<X509Certificate> chain() {
        List<X509Certificate> chain = ownChain();
        if (!chain.isEmpty()) {
            return chain;
        }
        if (read(found ->
                label.filter(name -> found.has(name, LabelFile.REQUEST)).isPresent())) {
            throw new KeyboxException(this + " is inactive until its certificate is imported");
        }
        return trusted();
    }

    private List<X509Certificate> ownChain() {
        return read(found -> label.map(found::chain).orElse(List.of()));
    }

    /** Those that were imported with the label, or else the one that has it. */
    @Override
    public List<X509Certificate> trusted() {
        List<X509Certificate> trusted = read(found -> {
            SortedMap<String, X509Certificate> all = found.trust().byLabel();
            if (found.keys() instanceof TokenKeys token) {
                token.trusted().forEach((name, certificate) -> all.putIfAbsent(name, certificate));
            }
            Map<String, X509Certificate> group =
                    label.map(found.trust()::ofGroup).orElse(all);
            return group.isEmpty()
                    ? label.map(name -> all.get(name)).stream().toList()
                    : group.values().stream().distinct().toList();
        });
        if (trusted.isEmpty()) {
            throw new KeyboxException(
                    "there is no " + (ownChain().isEmpty() ? "" : "trusted ") + "certificate at " + this);
        }
        return trusted;
    }

    @Override
    public List<X509Certificate> signers() {
        List<X509Certificate> own = ownChain();
        return own.isEmpty() ? KeyReference.super.signers() : own.subList(0, 1);
    }

    @Override
    public PrivateKey privateKey() {
        return read(found -> found.keys()
                .active(label.orElseThrow(() -> new KeyboxException(this + " names no label, so it has no key"))));
    }

    /** The slot's folder, in which each change replaces a file. */
    @Override
    public Path file() {
        return new Instances(access.home()).folder(instance).resolve(slot);
    }

    @Override
    public String toString() {
        return SCHEME
                + (instance.equals(Keybox.DEFAULT_INSTANCE) ? "" : instance + "/")
                + slot
                + label.map(name -> "/" + name).orElse("");
    }
}
