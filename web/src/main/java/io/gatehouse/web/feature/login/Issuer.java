package io.gatehouse.web.feature.login;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.steps.BasicStep;
import io.gatehouse.realm.steps.SoapStep;
import io.gatehouse.realm.token.TokenAssembler;
import io.gatehouse.realm.token.TokenAssembler.From;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.feature.login.realm.Assemblers;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Clock;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Makes and renews logins, and signs their tokens. */
record Issuer(Realm realm, Clock clock) {
    private static final String NODE = "gatehouse";
    private static final int LONGEST_ROLES = 2048;

    Login begin(String user, String entryPoint, long generation) {
        return new Login(Map.of(
                Login.SESSION_ID,
                Base64.getEncoder().encodeToString(Secrets.randomBytes(16)),
                Login.USER,
                user,
                Login.REALM,
                realm.name(),
                "ch.nevis.session.esauthid",
                NODE,
                Login.ENTRY_POINT,
                entryPoint,
                Login.GENERATION,
                String.valueOf(generation)));
    }

    /** Adds what a flow has produced. A step cannot overwrite who the user is, or the gateway's own values. */
    Login withResults(Login login, Progress progress, Function<String, Optional<String>> request) {
        Map<String, String> values = new HashMap<>(login.values());
        progress.outputs().forEach((name, value) -> {
            boolean reserved = name.startsWith("@")
                    || name.startsWith("user.auth.")
                    || name.equals(Assemblers.PROVIDER)
                    || name.equals(Assemblers.SUBJECT)
                    || name.startsWith("nevis.transfer.")
                    || name.matches("ch\\.nevis\\.session\\.(sessid|userid|domain|esauthid|entryid)")
                    || (name.equals(Login.REAUTH_INTERVAL) && !value.matches("\\d{1,9}"));
            if (!reserved) {
                values.put(
                        name.equals(BasicStep.MARK)
                                ? Login.BASIC_USER
                                : name.equals(SoapStep.MARK) ? Login.SOAP_USER : name,
                        value);
            }
        });
        // Kept, because an application's own token is signed only when it is first needed.
        realm.assemblers()
                .keysReadFrom(From.REQUEST)
                .forEach(key -> request.apply(key)
                        .filter(value -> value.length() <= 4096)
                        .ifPresent(value -> values.put(kept(From.REQUEST, key), value)));
        realm.assemblers().keysReadFrom(From.NOTES).stream()
                .filter(progress.notes()::containsKey)
                .forEach(key ->
                        values.put(kept(From.NOTES, key), progress.notes().get(key)));
        return new Login(values);
    }

    /** Sets the level and the roles, and signs the login's token. */
    Login signed(Login login, Set<String> groups, String level, Set<String> keptRoles) {
        Set<String> roles = realm.roles().roles(groups, level);
        roles.addAll(keptRoles);
        TokenAssembler assembler = realm.assemblers().forRealm(realm.name());
        Instant now = clock.instant();
        String all = String.join(",", roles);
        // A company's hundreds of groups would make a header that no back end takes.
        boolean tooMany = all.length() > LONGEST_ROLES
                && realm.roles().rules().isEmpty()
                && (login.isOutside() || realm.config().directory().isPresent());
        if (tooMany) {
            roles.retainAll(realm.namedRoles());
        }
        Login unsigned = (tooMany ? login.with(Login.ALL_ROLES, all) : login.without(Login.ALL_ROLES))
                .with(Login.LEVEL, level)
                .with(Login.GROUPS, String.join(",", new TreeSet<>(groups)))
                .with(Login.ROLES, String.join(",", roles))
                .with(Login.SIGNER, assembler.signerId())
                .with(Login.SIGNED_AT, now.getEpochSecond())
                .with(Login.CHECKED_AT, now.getEpochSecond())
                .with(Login.EXPIRES_AT, now.plus(assembler.timeToLive()).getEpochSecond());
        return unsigned.with(Login.TOKEN, assemble(assembler, unsigned, now));
    }

    /** An application's own token: signed when first needed, and again after half its time or when the login changes. */
    String tokenOf(TokenAssembler assembler, Login login, LoginSlot slot) {
        String attribute = slot.attribute("token") + "/" + assembler.name();
        String basis = Secrets.text(Secrets.sha256(login.text(Login.TOKEN)
                + login.text(Login.ROLES)
                + login.text(Login.ACCESS_TOKEN)
                + login.text(Login.SESSION_ID)
                + assembler.signerId()
                + assembler.fields()));
        Instant now = clock.instant();
        Map<String, String> spare = realm.assemblers().spareTokens();
        String cached = slot.session().exists() ? slot.session().get(attribute) : spare.get(assembler.name() + basis);
        Login entry = new Login(cached == null ? Map.of() : AttributeMap.decode(cached));
        if (!entry.text("basis").equals(basis) || now.getEpochSecond() >= entry.number("renew")) {
            entry = new Login(Map.of("basis", basis, "token", assemble(assembler, login, now)))
                    .with("renew", now.plus(assembler.timeToLive().dividedBy(2)).getEpochSecond());
            if (slot.session().exists()) {
                slot.session().set(attribute, AttributeMap.encode(entry.values()));
            } else {
                spare.put(assembler.name() + basis, AttributeMap.encode(entry.values()));
            }
        }
        return entry.text("token");
    }

    private static String assemble(TokenAssembler assembler, Login login, Instant now) {
        return assembler.assemble(
                (from, key) -> Optional.ofNullable(
                        from == From.SESSION
                                ? login.property(key)
                                : key.equals("ActualRoles")
                                        ? login.text(Login.ROLES)
                                        : login.values().get(kept(from, key))),
                now);
    }

    private static String kept(From from, String key) {
        return "@" + from + "/" + key;
    }
}
