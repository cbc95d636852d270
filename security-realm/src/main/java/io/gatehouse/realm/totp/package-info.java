/**
 * One-time codes: enrolment, checking and recovery.
 * Start at {@link io.gatehouse.realm.totp.TotpStep}.
 * It may use steps, flow, users and password.
 */
package io.gatehouse.realm.totp;
