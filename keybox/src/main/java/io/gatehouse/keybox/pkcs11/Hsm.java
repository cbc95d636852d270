package io.gatehouse.keybox.pkcs11;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.Issuer;
import io.gatehouse.keybox.pki.KeyParameters;
import io.gatehouse.keybox.pki.KeyType;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys and certificates of one token. A certificate belongs to the key with the same id. */
public final class Hsm {
    private static final Optional<String> ANY = Optional.empty();
    // No label of the keybox can look like these.
    private static final String PENDING = " (pending)";
    private static final String REPLACED = " (replaced)";

    /** {@code own} if the token has its key. */
    public record Held(String label, String id, X509Certificate certificate, boolean own) {}

    private final Pkcs11Address address;
    private final KeyAccess access;
    private final List<Path> files;
    private final Token token;
    private @Nullable String pin;

    /** {@code files} may have a getter for the PIN beside them. */
    public Hsm(Pkcs11Address address, KeyAccess access, List<Path> files) {
        this.address = address;
        this.access = access;
        this.files = files;
        this.token = Token.find(address);
    }

    /** The PIN, once the token has accepted it. */
    public String provenPin() {
        return token.write(Optional.of(pin()), session -> pin());
    }

    private String pin() {
        if (pin == null) {
            pin = address.pin(access, files);
        }
        return pin;
    }

    private Optional<String> login() {
        return token.needsLogin() || address.forcesLogin() ? Optional.of(pin()) : Optional.empty();
    }

    private <T> T read(Optional<String> login, Function<TokenObjects, T> work) {
        Function<TokenSession, T> inSession = session -> work.apply(new TokenObjects(session));
        return token.read(login, address.isSet("keep", access), inSession);
    }

    private void change(Consumer<TokenObjects> work) {
        token.write(login(), session -> {
            work.accept(new TokenObjects(session));
            return true;
        });
    }

    /** Those that anybody may see, the newest first; all of them if {@code loggingIn} or the address says dologin. */
    public List<Held> certificates(boolean loggingIn) {
        return read(
                loggingIn || address.forcesLogin() ? login() : Optional.empty(),
                objects -> objects.find(TokenObjects.CERTIFICATE, ANY, ANY).stream()
                        .map(object -> {
                            String id = objects.id(object);
                            return new Held(
                                    objects.label(object),
                                    id,
                                    objects.certificate(object),
                                    !id.isEmpty()
                                            && !objects.keys(ANY, Optional.of(id))
                                                    .isEmpty());
                        })
                        .sorted(Comparator.comparing((Held held) -> Certificates.start(held.certificate))
                                .reversed())
                        .toList());
    }

    /** The certificates with the address's label and id, or else those of the key that has them. */
    public List<Held> addressedCertificates() {
        List<Held> open = certificates(false).stream().filter(this::isAddressed).toList();
        if (!open.isEmpty()) {
            return open;
        }
        List<String> keyIds = read(
                login(),
                objects -> objects.find(TokenObjects.PRIVATE_KEY, address.label(), address.id()).stream()
                        .map(objects::id)
                        .toList());
        List<Held> found = certificates(true).stream()
                .filter(held -> isAddressed(held) || (held.own && keyIds.contains(held.id)))
                .toList();
        if (found.isEmpty()) {
            throw new KeyboxException("there is no certificate at " + address);
        }
        return found;
    }

    private boolean isAddressed(Held held) {
        return address.label().orElse(held.label).equals(held.label)
                && address.id().orElse(held.id).equals(held.id);
    }

    /** The key of the addressed certificate, or else the key with the address's label and id. */
    public PrivateKey addressedKey() {
        List<String> ids = certificates(true).stream()
                .filter(held -> held.own && isAddressed(held))
                .map(Held::id)
                .distinct()
                .toList();
        return ids.isEmpty() || (ids.size() > 1 && address.label().isEmpty())
                ? key(address.label(), address.id())
                : key(ids.get(0));
    }

    public PrivateKey key(String id) {
        return key(ANY, Optional.of(id));
    }

    private PrivateKey key(Optional<String> label, Optional<String> id) {
        TokenKey.Use use = new TokenKey.Use(login(), address.isSet("keep", access), address.isSet("cache", access));
        return read(login(), objects -> {
            long key = TokenKey.only(objects.find(TokenObjects.PRIVATE_KEY, label, id), address);
            Optional<String> foundId = Optional.of(objects.id(key)).filter(text -> !text.isEmpty());
            // An id stays when the keybox changes the label.
            boolean unique = foundId.isPresent()
                    && objects.find(TokenObjects.PRIVATE_KEY, ANY, foundId).size() == 1;
            TokenKey.Name name = new TokenKey.Name(unique ? ANY : label, foundId, objects.keyType(key));
            return name.type() == KeyType.RSA
                    ? new TokenKey.Rsa(
                            token,
                            name,
                            use,
                            key,
                            new BigInteger(1, objects.session().get(key, Template.MODULUS)))
                    : new TokenKey(token, name, use, key);
        });
    }

    /** The id that {@link #generatePending} gives a key. */
    public static String idOf(PublicKey key) {
        return HexFormat.of().formatHex(Issuer.identifier(key));
    }

    public KeyPair generatePending(String label, KeyParameters shape) {
        PublicKey made = token.write(login(), session -> new TokenObjects(session).generate(label + PENDING, shape));
        return new KeyPair(made, key(idOf(made)));
    }

    /** Destroys the label's pending keys other than this one. */
    public void keepPending(String label, Optional<String> id) {
        change(objects -> objects.keys(Optional.of(label + PENDING), ANY).stream()
                .filter(key -> !id.equals(Optional.of(objects.id(key))))
                .forEach(objects.session()::destroy));
    }

    /**
     * Makes the certificate, for the key with that id, the label's only one. After each step the label has a whole pair.
     * The key before stays until the next change, since a running server may still sign with it.
     */
    public void activate(String label, String id, X509Certificate certificate) {
        change(objects -> {
            List<Long> before = objects.find(TokenObjects.CERTIFICATE, Optional.of(label), ANY);
            List<Long> replaced = keysOf(objects, label).stream()
                    .filter(key -> !objects.id(key).equals(id))
                    .toList();
            objects.add(label, id, certificate);
            before.forEach(objects.session()::destroy);
            if (!replaced.isEmpty()) {
                objects.keys(Optional.of(label + REPLACED), ANY).forEach(objects.session()::destroy);
                replaced.forEach(key -> objects.relabel(key, label + REPLACED));
            }
            objects.keys(ANY, Optional.of(id)).stream()
                    .filter(key -> objects.label(key).equals(label + PENDING))
                    .forEach(key -> objects.relabel(key, label));
        });
    }

    public void rename(String label, String newLabel) {
        change(objects -> Stream.of("", PENDING, REPLACED)
                .forEach(stage ->
                        allOf(objects, label + stage).forEach(object -> objects.relabel(object, newLabel + stage))));
    }

    public void remove(String label) {
        change(objects -> Stream.of(label, label + PENDING, label + REPLACED)
                .forEach(each -> allOf(objects, each).forEach(objects.session()::destroy)));
    }

    /** Only keys that carry the label: one with another label may be somebody else's. */
    private static List<Long> keysOf(TokenObjects objects, String label) {
        return objects.keys(Optional.of(label), ANY);
    }

    private static List<Long> allOf(TokenObjects objects, String label) {
        return Stream.concat(
                        objects.find(TokenObjects.CERTIFICATE, Optional.of(label), ANY).stream(),
                        keysOf(objects, label).stream())
                .toList();
    }
}
