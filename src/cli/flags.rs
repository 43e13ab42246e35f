//! A flag for each row of the table of settings.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::track::{AllowedValues, Overrides, SETTINGS, Setting, Settings};

/// The settings that were given as flags.
#[derive(Default)]
pub struct SettingFlags(pub Overrides);

/// The clap id of a setting's flag. The bare name would clash with the `track` argument.
fn argument_id(setting: &Setting) -> String {
    format!("setting {}", setting.name)
}

fn argument_for_setting(setting: &'static Setting) -> Arg {
    let help = match Settings::default().get(setting) {
        Some(default) => format!("{} [default: {default}]", setting.description),
        None => setting.description.into(),
    };
    let heading = if setting.is_option { "Track options" } else { "Settings" };
    let arg = Arg::new(argument_id(setting))
        .long(setting.flag_name())
        .help(help)
        .help_heading(heading)
        .overrides_with(argument_id(setting));
    match setting.allowed_values {
        AllowedValues::Switch => {
            arg.num_args(0).default_missing_value("true").action(ArgAction::Set)
        }
        AllowedValues::Choice(choices) => arg
            .value_name(choices.join("|"))
            .value_parser(PossibleValuesParser::new(choices))
            .hide_possible_values(true)
            .allow_hyphen_values(choices.iter().any(|choice| choice.starts_with('-')))
            .ignore_case(true),
        AllowedValues::IntegerOrChoice(_, choices) => arg.value_name(choices.join("|") + "|N"),
        AllowedValues::Name => arg.value_name("NAME"),
        _ => arg.value_name("N").allow_hyphen_values(true),
    }
}

impl Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command.args(SETTINGS.iter().map(argument_for_setting))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in SETTINGS {
            if let Some(text) = matches.get_one::<String>(&argument_id(setting)) {
                let to_clap_error = |message| {
                    clap::Error::raw(
                        clap::error::ErrorKind::ValueValidation,
                        format!("--{}: {message}", setting.flag_name()),
                    )
                };
                self.0.set(setting.name, text).map_err(to_clap_error)?;
            }
        }
        Ok(())
    }
}
