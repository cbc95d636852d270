package io.gatehouse.realm.ldap;

import static java.util.Objects.requireNonNullElse;

import com.unboundid.ldap.sdk.Control;
import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPResult;
import com.unboundid.ldap.sdk.experimental.DraftBeheraLDAPPasswordPolicy10ErrorType;
import com.unboundid.ldap.sdk.experimental.DraftBeheraLDAPPasswordPolicy10ResponseControl;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Why somebody may not log in, as Active Directory, OpenLDAP and 389 say it. */
enum AccountState {
    DISABLED("the account is disabled"),
    LOCKED("the account is locked"),
    EXPIRED("the account has expired"),
    PASSWORD_EXPIRED("the password has expired, or must be changed");

    static final List<String> ATTRIBUTES = List.of(
            "userAccountControl",
            "msDS-User-Account-Control-Computed",
            "accountExpires",
            "pwdAccountLockedTime",
            "pwdEndTime",
            "shadowExpire",
            "nsAccountLock");

    private static final Pattern DIAGNOSIS = Pattern.compile("data (\\w{3})\\b");
    private static final long SECONDS_FROM_1601_TO_1970 = 11_644_473_600L;

    final String text;

    AccountState(String text) {
        this.text = text;
    }

    static Optional<AccountState> of(Entry entry, Instant now) {
        String lockedAt = entry.getAttributeValue("pwdAccountLockedTime");
        if ((number(entry, "userAccountControl") & 0x2) != 0
                || "000001010000Z".equals(lockedAt)
                || "true".equalsIgnoreCase(entry.getAttributeValue("nsAccountLock"))) {
            return Optional.of(DISABLED);
        }
        // In tenths of a microsecond since 1601, and in days since 1970.
        long expires = number(entry, "accountExpires");
        long lastDay = number(entry, "shadowExpire");
        if ((expires > 0 && expires / 10_000_000 - SECONDS_FROM_1601_TO_1970 <= now.getEpochSecond())
                || (lastDay > 0 && lastDay <= now.getEpochSecond() / 86_400)
                || Optional.ofNullable(entry.getAttributeValueAsDate("pwdEndTime"))
                        .filter(end -> end.toInstant().isBefore(now))
                        .isPresent()) {
            return Optional.of(EXPIRED);
        }
        return (number(entry, "msDS-User-Account-Control-Computed") & 0x10) != 0 || lockedAt != null
                ? Optional.of(LOCKED)
                : Optional.empty();
    }

    private static long number(Entry entry, String attribute) {
        return requireNonNullElse(entry.getAttributeValueAsLong(attribute), 0L);
    }

    /** OpenLDAP lets a bind pass whose password must be changed, and only says so. */
    static Optional<AccountState> of(LDAPResult bind) {
        DraftBeheraLDAPPasswordPolicy10ResponseControl policy = policyOf(bind);
        if (policy != null && policy.getErrorType() != null) {
            return Optional.of(
                    policy.getErrorType() == DraftBeheraLDAPPasswordPolicy10ErrorType.ACCOUNT_LOCKED
                            ? LOCKED
                            : PASSWORD_EXPIRED);
        }
        Matcher diagnosis = DIAGNOSIS.matcher(requireNonNullElse(bind.getDiagnosticMessage(), ""));
        return Optional.ofNullable(
                Map.of("533", DISABLED, "775", LOCKED, "701", EXPIRED, "532", PASSWORD_EXPIRED, "773", PASSWORD_EXPIRED)
                        .get(diagnosis.find() ? diagnosis.group(1) : ""));
    }

    /** The library has two classes for this control, and decodes it as the other by itself. */
    private static @Nullable DraftBeheraLDAPPasswordPolicy10ResponseControl policyOf(LDAPResult bind) {
        Control sent =
                bind.getResponseControl(DraftBeheraLDAPPasswordPolicy10ResponseControl.PASSWORD_POLICY_RESPONSE_OID);
        try {
            return sent == null
                    ? null
                    : new DraftBeheraLDAPPasswordPolicy10ResponseControl(
                            sent.getOID(), sent.isCritical(), sent.getValue());
        } catch (LDAPException e) {
            throw new SourceUnavailableException("The directory's answer on its password policy cannot be read.", e);
        }
    }
}
