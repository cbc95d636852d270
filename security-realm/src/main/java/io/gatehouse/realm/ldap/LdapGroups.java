package io.gatehouse.realm.ldap;

import com.unboundid.ldap.sdk.Entry;
import com.unboundid.ldap.sdk.Filter;
import io.gatehouse.realm.users.SourceUnavailableException;
import io.gatehouse.realm.users.User;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a person's groups, and the groups of those, by asking who names them as a member. */
record LdapGroups(LdapDirectory directory) {
    static final List<String> ATTRIBUTES = List.of("uid", "gidNumber", "objectSid", "primaryGroupID");

    private static final int MAX_GROUPS = 5000;
    private static final int MAX_DEPTH = 20;
    private static final int ASKED_AT_ONCE = 100;

    Set<String> of(Entry person) {
        Map<String, Entry> found = new HashMap<>();
        List<Filter> questions = direct(person);
        for (int depth = 0; !questions.isEmpty(); depth++) {
            List<Filter> next = new ArrayList<>();
            for (int from = 0; from < questions.size(); from += ASKED_AT_ONCE) {
                Filter any = Filter.createORFilter(
                        questions.subList(from, Math.min(questions.size(), from + ASKED_AT_ONCE)));
                for (Entry group : directory.search(
                        directory.settings.groupBaseDn(), any, MAX_GROUPS, directory.settings.groupNameAttribute())) {
                    if (found.putIfAbsent(group.getDN(), group) == null) {
                        next.addAll(naming(group));
                    }
                }
                // A part of them would not do: a missing group may be one that is forbidden.
                if (found.size() > MAX_GROUPS || depth > MAX_DEPTH) {
                    throw new SourceUnavailableException("Somebody is in more than " + MAX_GROUPS
                            + " groups, or they are nested more than " + MAX_DEPTH + " deep.");
                }
            }
            questions = next;
        }
        // Roles travel as a list with commas, in which such a name would turn into two.
        return found.values().stream()
                .flatMap(group -> Stream.ofNullable(group.getAttributeValue(directory.settings.groupNameAttribute())))
                .filter(name -> User.isPossibleName(name) && !name.contains(","))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static List<Filter> naming(Entry member) {
        return List.of(
                Filter.createEqualityFilter("member", member.getDN()),
                Filter.createEqualityFilter("uniqueMember", member.getDN()));
    }

    /** A primary group does not name its members. */
    private static List<Filter> direct(Entry person) {
        List<Filter> questions = new ArrayList<>(naming(person));
        if (person.hasAttribute("uid")) {
            questions.add(Filter.createEqualityFilter("memberUid", person.getAttributeValue("uid")));
        }
        if (person.hasAttribute("gidNumber")) {
            questions.add(Filter.createANDFilter(
                    Filter.createEqualityFilter("objectClass", "posixGroup"),
                    Filter.createEqualityFilter("gidNumber", person.getAttributeValue("gidNumber"))));
        }
        byte[] sid = person.getAttributeValueBytes("objectSid");
        Integer primary = person.getAttributeValueAsInteger("primaryGroupID");
        if (sid != null && sid.length > Integer.BYTES && primary != null) {
            questions.add(Filter.createEqualityFilter(
                    "objectSid",
                    ByteBuffer.wrap(sid.clone())
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putInt(sid.length - Integer.BYTES, primary)
                            .array()));
        }
        return questions;
    }
}
