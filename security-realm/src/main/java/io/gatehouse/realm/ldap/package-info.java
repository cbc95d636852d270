/**
 * A realm's users in an LDAP directory or Active Directory.
 * Start at {@link io.gatehouse.realm.ldap.LdapUsers}.
 * It uses {@code users} and {@code password}.
 */
package io.gatehouse.realm.ldap;
