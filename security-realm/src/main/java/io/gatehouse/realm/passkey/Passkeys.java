package io.gatehouse.realm.passkey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.util.JSONObjectUtils;
import com.webauthn4j.WebAuthnManager;
import com.webauthn4j.converter.AttestedCredentialDataConverter;
import com.webauthn4j.converter.util.ObjectConverter;
import com.webauthn4j.credential.CredentialRecordImpl;
import com.webauthn4j.data.AuthenticationData;
import com.webauthn4j.data.AuthenticationParameters;
import com.webauthn4j.data.PublicKeyCredentialParameters;
import com.webauthn4j.data.PublicKeyCredentialType;
import com.webauthn4j.data.RegistrationData;
import com.webauthn4j.data.RegistrationParameters;
import com.webauthn4j.data.attestation.authenticator.AuthenticatorData;
import com.webauthn4j.data.attestation.statement.COSEAlgorithmIdentifier;
import com.webauthn4j.data.client.CollectedClientData;
import com.webauthn4j.data.client.Origin;
import com.webauthn4j.server.ServerProperty;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The two ceremonies of WebAuthn.
 *
 * @param origin of the page, such as {@code https://example.org}
 */
public record Passkeys(PasskeyStore store, String origin) {
    public static final int MOST_PER_USER = 20;

    /** Runs a ceremony for a button whose data-passkey has the options, and submits its form with the result. */
    public static final String SCRIPT = script();

    private static final Logger LOG = Logger.getLogger(Passkeys.class.getName());
    private static final int LONGEST_NAME = 60;
    private static final int LONGEST_ANSWER = 16_384;
    private static final List<Long> ALGORITHMS = List.of(-7L, -8L, -257L);

    /** Loaded when a passkey is first shown, and not with the gateway. */
    private static final class Library {
        static final WebAuthnManager MANAGER = WebAuthnManager.createNonStrictWebAuthnManager();
        static final AttestedCredentialDataConverter CREDENTIALS =
                new AttestedCredentialDataConverter(new ObjectConverter());
    }

    /** A browser names no default port. */
    public static Passkeys at(PasskeyStore store, String url) {
        return new Passkeys(
                store, url.toLowerCase(Locale.ROOT).replaceFirst("^(https:.*):443$|^(http:.*):80$", "$1$2"));
    }

    private static String script() {
        try (InputStream in = requireNonNull(Passkeys.class.getResourceAsStream("passkey.js"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String host() {
        return origin.replaceFirst("^\\w+://", "").replaceFirst(":\\d+$", "");
    }

    /** Those that work on this host. */
    public List<Passkey> usableBy(String user) {
        return store.of(user).stream()
                .filter(passkey -> passkey.host().equals(host()))
                .toList();
    }

    /** {@code shownAs} is the name under which the authenticator lists it. */
    public String creationOptions(String user, String shownAs) {
        return JSONObjectUtils.toJSONString(Map.of(
                "challenge", text(store.challenge("create " + user)),
                "rp", Map.of("id", host(), "name", host()),
                "user", Map.of("id", store.handleOf(user), "name", shownAs, "displayName", shownAs),
                "pubKeyCredParams",
                        ALGORITHMS.stream()
                                .map(number -> Map.of("type", "public-key", "alg", number))
                                .toList(),
                "excludeCredentials", descriptors(user),
                "authenticatorSelection", Map.of("residentKey", "preferred", "userVerification", "preferred")));
    }

    private List<Map<String, String>> descriptors(String user) {
        return usableBy(user).stream()
                .map(passkey -> Map.of("type", "public-key", "id", passkey.id()))
                .toList();
    }

    /** False if the answer is refused; the log says why. */
    public boolean register(String user, String name, String answer) {
        return checked(answer, () -> {
                    RegistrationData data = Library.MANAGER.parseRegistrationResponseJSON(answer);
                    return Library.MANAGER.verify(
                            data,
                            new RegistrationParameters(
                                    server(data.getCollectedClientData()),
                                    ALGORITHMS.stream()
                                            .map(number -> new PublicKeyCredentialParameters(
                                                    PublicKeyCredentialType.PUBLIC_KEY,
                                                    COSEAlgorithmIdentifier.create(number)))
                                            .toList(),
                                    false,
                                    true));
                })
                .filter(data -> redeems(data.getCollectedClientData(), "create " + user)
                        && store.of(user).size() < MOST_PER_USER)
                .filter(data -> store.add(made(
                        user, name, requireNonNull(data.getAttestationObject()).getAuthenticatorData())))
                .isPresent();
    }

    private Passkey made(String user, String name, AuthenticatorData<?> data) {
        String shown = name.replaceAll("[\\p{Cc}\\p{Cf}]", "")
                .strip()
                .codePoints()
                .limit(LONGEST_NAME)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
        return new Passkey(
                text(requireNonNull(data.getAttestedCredentialData()).getCredentialId()),
                user,
                host(),
                store.handleOf(user),
                text(Library.CREDENTIALS.convert(requireNonNull(data.getAttestedCredentialData()))),
                shown.isEmpty() ? "Passkey" : shown,
                data.getSignCount(),
                data.isFlagBS(),
                Instant.now(),
                Optional.empty());
    }

    /** {@code alone} says that no other factor comes with it, so the authenticator must ask for a PIN or a fingerprint. */
    public String requestOptions(Optional<String> user, boolean alone) {
        return JSONObjectUtils.toJSONString(Map.of(
                "challenge", text(store.challenge("get " + user.orElse(""))),
                "rpId", host(),
                "allowCredentials", user.map(this::descriptors).orElse(List.of()),
                "userVerification", alone ? "required" : "preferred"));
    }

    /** Whose passkey has answered; nothing if it is refused. */
    public Optional<String> verify(Optional<String> user, boolean alone, String answer) {
        return checked(answer, () -> Library.MANAGER.parseAuthenticationResponseJSON(answer))
                .flatMap(data -> Optional.ofNullable(data.getCredentialId())
                        .map(Passkeys::text)
                        .flatMap(store::find)
                        .filter(passkey -> passkey.host().equals(host())
                                && user.orElse(passkey.user()).equals(passkey.user()))
                        .filter(passkey -> isOwnHandle(data.getUserHandle(), passkey))
                        .filter(passkey -> checked(
                                        answer, () -> Library.MANAGER.verify(data, parameters(passkey, data, alone)))
                                .isPresent())
                        .filter(passkey -> redeems(data.getCollectedClientData(), "get " + user.orElse(""))
                                && noteUse(passkey, requireNonNull(data.getAuthenticatorData()))))
                .map(Passkey::user);
    }

    private static boolean isOwnHandle(byte @Nullable [] given, Passkey passkey) {
        return given == null || given.length == 0 || text(given).equals(passkey.handle());
    }

    private AuthenticationParameters parameters(Passkey passkey, AuthenticationData data, boolean alone) {
        return new AuthenticationParameters(
                server(data.getCollectedClientData()),
                new CredentialRecordImpl(
                        null,
                        null,
                        null,
                        null,
                        passkey.counter(),
                        Library.CREDENTIALS.convert(Base64.getUrlDecoder().decode(passkey.credential())),
                        null,
                        null,
                        null,
                        null),
                null,
                alone,
                true);
    }

    private boolean noteUse(Passkey passkey, AuthenticatorData<?> data) {
        if (data.isFlagBS() != passkey.backedUp()) {
            LOG.info("The passkey " + passkey.id()
                    + (data.isFlagBS() ? " is now backed up." : " is no longer backed up."));
        }
        return store.noteUse(passkey.id(), data.getSignCount(), data.isFlagBS());
    }

    /** With the answer's own challenge. That is redeemed once all else holds, so that strangers cause no writes. */
    private ServerProperty server(@Nullable CollectedClientData client) {
        return ServerProperty.builder()
                .origin(new Origin(origin))
                .rpId(host())
                .challenge(requireNonNull(client).getChallenge())
                .build();
    }

    private boolean redeems(@Nullable CollectedClientData client, String purpose) {
        return store.redeem(requireNonNull(client).getChallenge().getValue(), purpose);
    }

    private static <T> Optional<T> checked(String answer, Supplier<T> check) {
        try {
            return answer.length() > LONGEST_ANSWER ? Optional.empty() : Optional.ofNullable(check.get());
        } catch (RuntimeException e) {
            // The library meets damaged input with many kinds of exception, whose messages may quote it.
            LOG.info("A passkey is refused: " + e.getClass().getSimpleName() + ".");
            return Optional.empty();
        }
    }

    private static String text(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
