package io.gatehouse.ejb.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.ejb.identity.IdentitySources;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.grants.GrantStore;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.oidc.OpenIdProvider;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Logger;

/** The console's logins through providers that name consoleAdmins or consoleAuditors. It demands no role. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class ConsoleProviders {
    private static final Logger LOG = Logger.getLogger(ConsoleProviders.class.getName());
    private static final Duration IDLE = Duration.ofHours(1);
    /** No local name can hold it, so nothing that looks a caller up by name finds a local user. It is invisible. */
    private static final String MARK = "\u2060";

    /** {@code key} is the realm's name and the provider's. */
    public record Choice(String key, String label) {}

    /** Where to send the browser, and what it must keep until it is back. */
    public record Departure(String url, String sealedAttempt) {}

    /** Whose login a session of the console has. */
    public record Held(String key, String grant) {}

    /** {@code id} is for the flow, and {@code name} for the container. */
    public record Person(Held held, String id, String name, Set<String> roles) {}

    private record Source(OpenIdProvider provider, Settings settings) {}

    private record Sources(AuthConfig of, Map<String, Source> byKey) {}

    @EJB
    Installation installation;

    @EJB
    ConfigurationService configuration;

    @EJB
    KeyManager keys;

    private volatile Optional<Sources> known = Optional.empty();

    public static boolean isFromProvider(String caller) {
        return caller.contains(MARK);
    }

    private Map<String, Source> sources() {
        Optional<AuthConfig> auth = configuration.auth();
        if (!known.map(Sources::of).equals(auth)) {
            known = auth.map(ConsoleProviders::open);
        }
        return known.map(Sources::byKey).orElse(Map.of());
    }

    private static Sources open(AuthConfig auth) {
        Map<String, Source> byKey = new LinkedHashMap<>();
        auth.realms()
                .values()
                .forEach(realm -> realm.providers().values().stream()
                        .filter(provider -> provider.settings().isSet(ProviderConfig.CONSOLE_ADMINS)
                                || provider.settings().isSet(ProviderConfig.CONSOLE_AUDITORS))
                        .forEach(provider -> byKey.put(
                                realm.name() + "/" + provider.name(),
                                new Source(
                                        IdentitySources.openProvider(IdentitySources.of(auth, realm, provider)),
                                        provider.settings()))));
        return new Sources(auth, byKey);
    }

    private Grants grants() {
        return new Grants(new GrantStore(installation.database().pool(), keys.sessionKey()), Clock.systemUTC());
    }

    public List<Choice> choices() {
        return sources().entrySet().stream()
                .map(source -> new Choice(
                        source.getKey(), source.getValue().provider.settings().label()))
                .toList();
    }

    /** Nothing if there is no such provider, or it is down. */
    public Optional<Departure> begin(String key, String redirectUri) {
        Authorization attempt = Authorization.begin(redirectUri, Instant.now().getEpochSecond(), false);
        String state = Secrets.randomText(24);
        byte[] sealed = keys.sessionKey().seal((key + "\n" + attempt.encode()).getBytes(UTF_8), purposeFor(state));
        return attempting(() -> Optional.ofNullable(sources().get(key))
                .map(source -> new Departure(
                        source.provider.loginUrl(attempt, state, List.of()),
                        HexFormat.of().formatHex(sealed))));
    }

    private static String purposeFor(String state) {
        return "console attempt " + state;
    }

    /** Nothing if the answer is refused. The log says why. */
    public Optional<Person> finish(String sealedAttempt, Map<String, String> answer) {
        return attempting(() -> Optional.of(sealedAttempt)
                .filter(text -> text.matches("\\p{XDigit}+") && text.length() % 2 == 0)
                .flatMap(text -> keys.sessionKey()
                        .open(HexFormat.of().parseHex(text), purposeFor(answer.getOrDefault("state", ""))))
                .map(plain -> new String(plain, UTF_8).split("\n"))
                .flatMap(parts -> Optional.ofNullable(sources().get(parts[0]))
                        .map(source -> person(
                                parts[0],
                                source,
                                grants().add(
                                                source.provider,
                                                source.provider.redeem(Authorization.decode(parts[1]), answer),
                                                Optional.empty(),
                                                IDLE)))));
    }

    /** As the provider's latest word has them; nothing once the login has ended. */
    public Optional<Person> current(Held held) {
        return Optional.ofNullable(sources().get(held.key))
                .flatMap(source -> grants().current(source.provider, held.grant, IDLE)
                        .map(current -> person(held.key, source, current)));
    }

    /** The provider's own session goes on, since the applications may rest on it. */
    public void end(Held held) {
        grants().end(held.grant);
    }

    private static Person person(String key, Source source, Grants.Current current) {
        OutsideIdentity identity = current.identity();
        Set<String> roles = new HashSet<>();
        Map.of(AdminBean.ADMIN, ProviderConfig.CONSOLE_ADMINS, AdminBean.AUDITOR, ProviderConfig.CONSOLE_AUDITORS)
                .forEach((role, groups) -> {
                    if (source.settings.get(groups).stream()
                            .anyMatch(group -> identity.groups()
                                    .contains(
                                            source.provider.settings().mapping().groupPrefix() + group))) {
                        roles.add(role);
                    }
                });
        return new Person(
                new Held(key, current.id()),
                identity.id(),
                identity.name() + MARK + " (" + identity.provider() + ")",
                roles);
    }

    private static <T> Optional<T> attempting(Supplier<Optional<T>> work) {
        try {
            return work.get();
        } catch (RejectedException | SourceUnavailableException e) {
            LOG.warning("A login to the console through a provider has failed. " + e.getMessage());
            return Optional.empty();
        }
    }
}
